import type { Study__Output } from "../generated/stablemate/v1/Study";
import { isSameStudy, type Slot } from "./description";
import { pairOf } from "./outbox";
import type { Reward } from "./types";

/** The rewards measured for the open batch, so that a resent trial is not repeated. */
export class RewardCache {
  readonly #pairs = new Map<number, Map<number, Reward>>();
  study: Study__Output | null = null;
  batchId = 0;

  /** Forgets earlier batches, and an earlier study of the same id. */
  open(study: Study__Output, batchId: number): void {
    if (isSameStudy(study, this.study) && batchId <= this.batchId) return;
    this.clear();
    this.study = study;
    this.batchId = batchId;
  }

  clear(): void {
    this.#pairs.clear();
    this.study = null;
  }

  get(slot: Slot): Reward | undefined {
    return this.#pairs.get(pairOf(slot))?.get(slot.index);
  }

  set(slot: Slot, reward: Reward): void {
    const trials = this.#pairs.get(pairOf(slot)) ?? new Map<number, Reward>();
    this.#pairs.set(pairOf(slot), trials.set(slot.index, reward));
  }
}
