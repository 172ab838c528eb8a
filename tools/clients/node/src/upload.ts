import { inspect } from "node:util";

import type { Arm } from "../generated/stablemate/v1/Arm";
import type { Market as MarketPart } from "../generated/stablemate/v1/Market";
import type { Settings } from "../generated/stablemate/v1/Settings";
import { indexByName } from "./description";
import { invalid } from "./errors";
import { toMap } from "./named";
import { addPrior } from "./prior";
import type { Algorithm, Market, StudyOptions } from "./types";

type Options = StudyOptions<number | "auto">;

// Leaves room under gRPC's 4 MiB for the item that crosses it.
const PART_BYTES = 1 << 20;

const ALGORITHMS: Algorithm[] = [
  "certified",
  "budgeted",
  "naive",
  "uniform",
  "elimination",
  "improved",
  "adaptive",
];

/** A market as messages. Even an empty one has a part, since an update without any keeps the market. */
export function marketParts(market: Partial<Market>): { market: MarketPart }[] {
  const rankings = toMap(market.rankings ?? {});
  const players = market.players ?? [...new Set([...rankings.values()].flat())];
  const arms = toArms(rankings, toMap(market.capacities ?? {}), players);
  const priorIsRanks = market.prior && addPrior(market.prior, indexByName(players), arms);
  const armBytes = ({ name, rankingIndices = [], prior = [], armPrior = [] }: Arm): number =>
    nameBytes(name) + 3 * rankingIndices.length + 8 * (prior.length + armPrior.length);
  return [
    { market: {} },
    ...split(players, nameBytes).map((part) => ({ market: { players: part } })),
    ...split(arms, armBytes).map((part) => ({ market: { arms: part, priorIsRanks } })),
  ];
}

export function nameBytes(name = ""): number {
  return Buffer.byteLength(name) + 20;
}

// Rankings go as indices, since one arm's names alone could outgrow a message.
function toArms(
  rankings: ReadonlyMap<string, readonly string[]>,
  capacities: ReadonlyMap<string, number>,
  players: readonly string[],
): Arm[] {
  for (const [arm, capacity] of capacities) {
    if (!rankings.has(arm)) throw invalid(`capacities names ${JSON.stringify(arm)}, which has no ranking`);
    checkCount(`the capacity of ${JSON.stringify(arm)}`, capacity, 2 ** 31 - 1);
  }
  const indices = indexByName(players);
  return Array.from(rankings, ([name, ranking]) => ({
    name,
    capacity: capacities.get(name),
    rankingIndices: ranking.map((player) => {
      const index = indices.get(player);
      if (index !== undefined) return index;
      throw invalid(`arm ${JSON.stringify(name)} ranks ${JSON.stringify(player)}, who is not in players`);
    }),
  }));
}

export function toSettings(options: Options): Settings {
  const { algorithm = "certified", rewardRange, noiseSd, maxMatchings, maxBatchMatchings } = options;
  if (!ALGORITHMS.includes(algorithm)) {
    throw invalid(`algorithm ${JSON.stringify(algorithm)} is not one of ${ALGORITHMS.join(", ")}`);
  }
  if (rewardRange && noiseSd !== undefined) throw invalid("set rewardRange or noiseSd, not both");
  if (noiseSd !== "auto" && typeof (noiseSd ?? 0) !== "number") {
    throw invalid(`noiseSd is ${inspect(noiseSd)}, not a number or "auto"`);
  }
  checkCount("maxMatchings", maxMatchings ?? 0);
  checkCount("maxBatchMatchings", maxBatchMatchings ?? 0);
  checkCount("studySeed", options.studySeed ?? 0);
  return {
    algorithm: `ALGORITHM_${algorithm.toUpperCase() as Uppercase<Algorithm>}`,
    delta: options.delta,
    minGap: options.minGap,
    rewardRange: rewardRange && { low: rewardRange[0], high: rewardRange[1] },
    ...(noiseSd === "auto" ? { noiseSdAuto: true } : { noiseSd }),
    minimize: options.minimize,
    tolerance: options.tolerance,
    maxMatchings,
    twoSided: options.twoSided,
    maxBatchMatchings,
    batchGrowth: options.batchGrowth,
    seatEveryone: options.seatEveryone,
    stayClose: options.stayClose,
    studySeed: options.studySeed,
  };
}

/** Refuses a number that protobuf would silently truncate. */
export function checkCount(name: string, value: number, most = Number.MAX_SAFE_INTEGER): void {
  if (!Number.isInteger(value) || value < 0 || value > most) {
    throw invalid(`${name} is ${value}, not a whole number from 0 to ${most}`);
  }
}

export function split<T>(items: readonly T[], bytesOf: (item: T) => number): T[][] {
  const parts: T[][] = [];
  let bytes = PART_BYTES;
  for (const item of items) {
    if (bytes >= PART_BYTES) {
      parts.push([]);
      bytes = 0;
    }
    parts.at(-1)?.push(item);
    bytes += bytesOf(item);
  }
  return parts;
}
