import { inspect } from "node:util";

import type { PriorEntry } from "../generated/stablemate/v1/PriorEntry";
import { invalid } from "./errors";
import { toMap } from "./named";
import type { Named, Prior } from "./types";

/** One entry for each pair that a prior has. The server checks the names. */
export function priorEntries(prior: Prior): PriorEntry[] {
  const { wishes, means, armMeans, ...rest } = prior;
  const [stray] = Object.keys(rest);
  if (stray !== undefined) throw invalid(`prior takes wishes, means and armMeans, not ${JSON.stringify(stray)}`);
  if (wishes && means) throw invalid("set prior.wishes or prior.means, not both");

  const entries = wishes ? ranksOf(wishes) : meansOf("prior.means", means ?? {});
  if (!armMeans) return entries;
  const pairOf = ({ player, arm }: PriorEntry): string => JSON.stringify([player, arm]);
  const byPair = new Map(entries.map((entry) => [pairOf(entry), entry]));
  for (const { value, ...pair } of meansOf("prior.armMeans", armMeans)) {
    const entry = byPair.get(pairOf(pair));
    if (entry) entry.armValue = value;
    else entries.push({ ...pair, armValue: value });
  }
  return entries;
}

function ranksOf(wishes: Named<unknown>): PriorEntry[] {
  return [...toMap(wishes)].flatMap(([player, arms]) => {
    if (Array.isArray(arms) && arms.every((arm) => typeof arm === "string")) {
      return arms.map((arm, index) => ({ player, arm, value: index + 1 }));
    }
    throw invalid(`prior.wishes of ${JSON.stringify(player)} is ${inspect(arms)}, not a list of arms`);
  });
}

function meansOf(place: string, rows: Named<Named<unknown>>): PriorEntry[] {
  return [...toMap(rows)].flatMap(([player, row]) =>
    Array.from(toMap(row), ([arm, value]) => {
      if (typeof value === "number") return { player, arm, value };
      const pair = `${JSON.stringify(player)} has ${JSON.stringify(arm)}`;
      throw invalid(`${place} of ${pair}, at ${inspect(value)}, not a number`);
    }),
  );
}
