import { inspect } from "node:util";

import type { Arm } from "../generated/stablemate/v1/Arm";
import { invalid } from "./errors";
import { toMap } from "./named";
import type { Named, Prior } from "./types";

/** Puts a prior into the arms, but for pairs that are not allowed. Returns whether it is ranks. */
export function addPrior(prior: Prior, players: ReadonlyMap<string, number>, arms: Arm[]): boolean {
  const { wishes, means, armMeans, ...rest } = prior;
  const [stray] = Object.keys(rest);
  if (stray !== undefined) throw invalid(`prior takes wishes, means and armMeans, not ${JSON.stringify(stray)}`);
  if (wishes && means) throw invalid("set prior.wishes or prior.means, not both");

  const add = (field: "prior" | "armPrior", place: string, rows: Named<Named<number>>): void => {
    const columns = new Map(arms.map((arm) => [arm.name, new Map<number, number>()]));
    for (const [player, row] of toMap(rows)) {
      const index = players.get(player);
      if (index === undefined) throw invalid(`${place} names ${JSON.stringify(player)}, who is not a player`);
      for (const [arm, value] of toMap(row)) {
        const column = columns.get(arm);
        if (!column || typeof value !== "number") {
          const fault = column ? `at ${inspect(value)}, not a number` : "which is not an arm";
          throw invalid(`${place} of ${JSON.stringify(player)} has ${JSON.stringify(arm)}, ${fault}`);
        }
        column.set(index, value);
      }
    }
    for (const arm of arms) {
      const column = columns.get(arm.name);
      if (column?.size) arm[field] = arm.rankingIndices?.map((index) => column.get(index) ?? NaN);
    }
  };
  if (wishes) add("prior", "prior.wishes", new Map(Array.from(toMap(wishes), toRanks)));
  if (means) add("prior", "prior.means", means);
  if (armMeans) add("armPrior", "prior.armMeans", armMeans);
  return Boolean(wishes);
}

function toRanks([player, arms]: [string, unknown]): [string, Map<string, number>] {
  const place = `prior.wishes of ${JSON.stringify(player)}`;
  if (!Array.isArray(arms)) throw invalid(`${place} is ${inspect(arms)}, not a list of arms`);
  const ranks = new Map<string, number>();
  for (const arm of arms as string[]) {
    if (ranks.has(arm)) throw invalid(`${place} has ${JSON.stringify(arm)} twice`);
    ranks.set(arm, ranks.size + 1);
  }
  return [player, ranks];
}
