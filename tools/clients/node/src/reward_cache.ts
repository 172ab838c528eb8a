import type { Study__Output } from "../generated/stablemate/v1/Study";
import type { Slot } from "./description";
import { pairOf } from "./outbox";
import type { Reward } from "./types";

/** The rewards measured for the open batch, so that a resent trial is not repeated. */
export class RewardCache {
  readonly #pairs = new Map<number, Map<number, Reward>>();
  #created = "";
  #batchId = 0;

  /** Forgets earlier batches, and an earlier study of the same id. */
  open(study: Study__Output, batchId: number): void {
    const created = JSON.stringify(study.createTime);
    if (created === this.#created && batchId <= this.#batchId) return;
    this.#pairs.clear();
    this.#created = created;
    this.#batchId = batchId;
  }

  get(slot: Slot): Reward | undefined {
    return this.#pairs.get(pairOf(slot))?.get(slot.index);
  }

  set(slot: Slot, reward: Reward): void {
    const trials = this.#pairs.get(pairOf(slot)) ?? new Map<number, Reward>();
    this.#pairs.set(pairOf(slot), trials.set(slot.index, reward));
  }
}
