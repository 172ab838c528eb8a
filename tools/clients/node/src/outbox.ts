import type { Slot } from "./description";
import type { Reward } from "./types";

// Under 3 MiB, even if every trial needs an outcome of its own.
const MOST_TRIALS = 40_000;

/** An outcome of one pair, which grows while its trials come in order. */
interface Run {
  matching: { players: [number]; arms: [number]; askedBefore: [number]; repeats: number };
  rewards: number[];
  armRewards: number[];
  missing: number[];
}

export interface Report {
  batchId: number;
  outcomes: Run[];
}

/** Divides a report in two, unless it has only one trial. */
export function halves({ batchId, outcomes }: Report): Report[] {
  const [run] = outcomes;
  if (run && outcomes.length === 1) {
    const { repeats } = run.matching;
    if (repeats === 1) return [];
    outcomes = [slice(run, 0, repeats >> 1), slice(run, repeats >> 1, repeats)];
  }
  const middle = outcomes.length >> 1;
  return [outcomes.slice(0, middle), outcomes.slice(middle)].map((half) => ({ batchId, outcomes: half }));
}

function slice({ matching, rewards, armRewards, missing }: Run, from: number, to: number): Run {
  return {
    matching: { ...matching, askedBefore: [matching.askedBefore[0] + from], repeats: to - from },
    rewards: rewards.slice(from, to),
    armRewards: armRewards.slice(from, to),
    missing: missing.filter((at) => at >= from && at < to).map((at) => at - from),
  };
}

/** A key for a slot's pair. Indices are far below 2^26. */
export function pairOf({ player, arm }: Slot): number {
  return player * 2 ** 26 + arm;
}

/** Gathers rewards of one batch into reports. */
export class Outbox {
  #outcomes: Run[] = [];
  readonly #latest = new Map<number, Run>();
  #trials = 0;

  constructor(
    readonly batchId: number,
    private readonly twoSided: boolean,
  ) {}

  get isFull(): boolean {
    return this.#trials >= MOST_TRIALS;
  }

  add(slot: Slot, reward: Reward): void {
    let run = this.#latest.get(pairOf(slot));
    if (!run || run.matching.askedBefore[0] + run.matching.repeats !== slot.index) {
      run = {
        matching: { players: [slot.player], arms: [slot.arm], askedBefore: [slot.index], repeats: 0 },
        rewards: [],
        armRewards: [],
        missing: [],
      };
      this.#outcomes.push(run);
      this.#latest.set(pairOf(slot), run);
    }
    if (reward === null) run.missing.push(run.matching.repeats);
    const sides = typeof reward === "number" ? { player: reward, arm: 0 } : reward;
    run.rewards.push(sides?.player ?? 0);
    if (this.twoSided) run.armRewards.push(sides?.arm ?? 0);
    run.matching.repeats++;
    this.#trials++;
  }

  /** Empties the outbox into a report, if it holds anything. */
  take(): Report | undefined {
    if (this.#trials === 0) return undefined;
    const outcomes = this.#outcomes;
    this.#outcomes = [];
    this.#latest.clear();
    this.#trials = 0;
    return { batchId: this.batchId, outcomes };
  }
}
