import type { Study__Output } from "../generated/stablemate/v1/Study";
import { isSameStudy, type Slot } from "./description";
import { pairOf, type Report } from "./outbox";
import type { Reward } from "./types";

/** The rewards measured for the open batch, so that a resent trial is not repeated. */
export class RewardCache {
  readonly #pairs = new Map<number, Map<number, Reward>>();
  study: Study__Output | null = null;
  batchId = 0;
  /** Reports of any batch whose stream ended before their receipt. */
  owed: Report[] = [];

  /** Forgets earlier batches, and an earlier study of the same id. */
  open(study: Study__Output, batchId: number): void {
    if (!isSameStudy(study, this.study)) this.owed = [];
    else if (batchId <= this.batchId) return;
    this.#pairs.clear();
    this.study = study;
    this.batchId = batchId;
  }

  clear(): void {
    this.#pairs.clear();
    this.study = null;
    this.owed = [];
  }

  get(slot: Slot): Reward | undefined {
    return this.#pairs.get(pairOf(slot))?.get(slot.index);
  }

  set(slot: Slot, reward: Reward): void {
    const trials = this.#pairs.get(pairOf(slot)) ?? new Map<number, Reward>();
    this.#pairs.set(pairOf(slot), trials.set(slot.index, reward));
  }
}
