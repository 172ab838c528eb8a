import { inspect } from "node:util";

import type { Batch__Output } from "../generated/stablemate/v1/Batch";
import type { Description__Output } from "../generated/stablemate/v1/Description";
import type { Study__Output } from "../generated/stablemate/v1/Study";
import { invalid, StablemateError } from "./errors";
import type { Reward, Trial } from "./types";

/** A trial as the protocol names it. */
export interface Slot {
  player: number;
  arm: number;
  index: number;
}

/** A value that the protocol promises. */
export function required<T>(value: T | null | undefined, what: string): T {
  if (value === null || value === undefined)
    throw new StablemateError("INTERNAL", `the server sent no ${what}`);
  return value;
}

/** Tells a study from an earlier one of the same id. */
export function isSameStudy(a: Study__Output | null, b: Study__Output | null): boolean {
  return JSON.stringify(a?.createTime) === JSON.stringify(b?.createTime);
}

/** Yields a batch's matchings, once for each repeat. */
export function* matchingsOf(batch: Batch__Output): Generator<Slot[]> {
  for (const { players, arms, askedBefore, repeats } of batch.matchings) {
    for (let repeat = 0; repeat < repeats; repeat++) {
      yield players.map((player, pair) => ({
        player,
        arm: required(arms[pair], "arm for a player"),
        index: required(askedBefore[pair], "trial number") + repeat,
      }));
    }
  }
}

/** A study's names and its rules for rewards, joined from the parts that the server sends. */
export class Description {
  study: Study__Output | null = null;
  players: string[] = [];
  arms: string[] = [];
  #playerIndices?: ReadonlyMap<string, number>;
  #armIndices?: ReadonlyMap<string, number>;

  add(part: Description__Output): void {
    this.study ??= part.study;
    this.players = this.players.concat(part.players);
    this.arms = this.arms.concat(part.arms);
  }

  /** Whether these are all of a study's names. An update only adds some at the end. */
  covers(study: Study__Output): boolean {
    const hasAll = study.playerCount === this.players.length && study.armCount === this.arms.length;
    return hasAll && isSameStudy(study, this.study);
  }

  trial(batch: number, { player, arm, index }: Slot): Trial {
    return {
      batch,
      player: required(this.players[player], "name for a player"),
      arm: required(this.arms[arm], "name for an arm"),
      index,
    };
  }

  /** The reverse of `trial`, for use once every part has been added. */
  slot(trial: Trial): Slot {
    this.#playerIndices ??= indexByName(this.players);
    this.#armIndices ??= indexByName(this.arms);
    const player = this.#playerIndices.get(trial.player);
    const arm = this.#armIndices.get(trial.arm);
    if (player === undefined) throw badTrial(trial, "the study has no such player");
    if (arm === undefined) throw badTrial(trial, "the study has no such arm");
    if (!Number.isSafeInteger(trial.batch) || !Number.isSafeInteger(trial.index)) {
      throw badTrial(trial, "batch and index must be the whole numbers that ask() gave");
    }
    return { player, arm, index: trial.index };
  }

  /** Returns a copy of the reward, or throws if the server would refuse it. */
  checked(trial: Trial, reward: unknown): Reward {
    if (reward === null) return null;
    if (!this.study?.settings?.twoSided) return this.#number(trial, "the reward", reward);
    if (typeof reward !== "object" || !("player" in reward && "arm" in reward)) {
      throw badTrial(trial, `a two-sided study needs { player, arm }, not ${inspect(reward)}`);
    }
    return {
      player: this.#number(trial, "the player's reward", reward.player),
      arm: this.#number(trial, "the arm's reward", reward.arm),
    };
  }

  #number(trial: Trial, what: string, value: unknown): number {
    if (typeof value !== "number" || !Number.isFinite(value)) {
      throw badTrial(trial, `${what} is ${inspect(value)}, not a finite number`);
    }
    // A server of release 0.1 states at most the range.
    const range = this.study?.acceptedRewards ?? this.study?.settings?.rewardRange;
    if (range && (value < range.low || value > range.high)) {
      throw badTrial(trial, `${what} is ${value}, outside [${range.low}, ${range.high}]`);
    }
    return value;
  }
}

export function indexByName(names: readonly string[]): Map<string, number> {
  return new Map(names.map((name, index) => [name, index]));
}

function badTrial({ player, arm, index }: Trial, fault: string): StablemateError {
  return invalid(`trial ${index} of ${JSON.stringify(player)} with ${JSON.stringify(arm)}: ${fault}`);
}
