import { inspect } from "node:util";

import type { History } from "../generated/stablemate/v1/History";
import type { PairRewards } from "../generated/stablemate/v1/PairRewards";
import { invalid } from "./errors";
import type { Observation } from "./types";
import { nameBytes, split } from "./upload";

// At most: two doubles and two varints.
const ROW_BYTES = 36;
// Lets one pair's rows span messages.
const ENTRY_ROWS = 10_000;

type Entry = Required<PairRewards>;

/** A history's rows as messages, gathered by pair so that the names are not sent with each. */
export function historyParts(rows: Iterable<Observation>): { history: History }[] {
  const entries: Entry[] = [];
  const latest = new Map<string, Entry>();
  for (const row of rows) {
    const { player, arm, reward } = row;
    if (reward === null) continue;
    const pair = JSON.stringify([player, arm]);
    let entry = latest.get(pair);
    if (!entry || entry.rewards.length === ENTRY_ROWS) {
      entry = { player, arm, rewards: [], armRewards: [], batchIds: [], trials: [] };
      entries.push(entry);
      latest.set(pair, entry);
    }
    entry.rewards.push(checked(row, typeof reward === "object" ? reward.player : reward));
    if (typeof reward === "object") entry.armRewards.push(checked(row, reward.arm));
    entry.batchIds.push(row.batch ?? 0);
    entry.trials.push(row.index ?? 0);
  }
  const bytesOf = (entry: Entry): number =>
    nameBytes(entry.player) + nameBytes(entry.arm) + ROW_BYTES * entry.rewards.length;
  return split(entries, bytesOf).map((pairs) => ({ history: { pairs } }));
}

/** Refuses what protobuf would silently turn into a number, such as an empty cell. */
function checked(row: Observation, value: unknown): number {
  if (typeof value === "number") return value;
  throw invalid(`a reward is not a number in the history's row ${inspect(row, { breakLength: Infinity })}`);
}
