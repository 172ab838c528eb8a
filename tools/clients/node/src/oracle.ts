import { inspect } from "node:util";

import type { Attach } from "../generated/stablemate/v1/Attach";
import type { Batch__Output } from "../generated/stablemate/v1/Batch";
import { LONGEST_DELAY_MS } from "./backoff";
import { type Connection, unary } from "./connection";
import { deliverOwed } from "./delivery";
import { matchingsOf, required, type Slot } from "./description";
import { invalid, isOutage, isReset } from "./errors";
import { Outbox } from "./outbox";
import type { RewardCache } from "./reward_cache";
import { LEAVE_MS, RewardStream } from "./reward_stream";
import type { MeasureMatching } from "./types";

// Trials slower than this are reported one by one, and faster ones in bulk.
const REPORT_EVERY_MS = 50;

/** The user's callback, and whether it takes a whole matching or one trial at a time. */
export interface Source {
  measure: MeasureMatching;
  wholeMatchings: boolean;
}

/** Whether an update of the study ended a stream, and not an outage. */
async function wasUpdated(connection: Connection, { failure, description }: RewardStream): Promise<boolean> {
  if (failure?.details) return failure.details.code === "study_updated";
  const { study } = description;
  if (failure?.code !== "UNAVAILABLE" || !study) return false;
  // A server older than release 0.3 gives no code, so only the study can tell.
  return connection.callOnce(AbortSignal.timeout(LEAVE_MS), unary("GetStudy", { studyId: study.id })).then(
    (now) => now.study?.updateCount !== study.updateCount,
    () => false,
  );
}

/** Answers a study's batches, across as many streams as it takes. */
export class Oracle {
  #outbox?: Outbox;

  constructor(
    private readonly cache: RewardCache,
    private readonly source: Source,
  ) {}

  async serve(connection: Connection, attach: Attach, signal: AbortSignal): Promise<void> {
    let backoff = connection.backoff();
    let wasAttached = false;
    for (;;) {
      // If this fails, the reports stay owed, and the stream meets the same fault.
      await deliverOwed(connection, this.cache).catch(() => undefined);
      signal.throwIfAborted();
      const started = performance.now();
      const stream = new RewardStream(connection, attach, signal);
      try {
        for (let part; (part = await stream.nextPart());) await this.#answer(stream, part);
      } finally {
        await stream.leave(this.#outbox?.take());
        this.cache.owed.push(...stream.owed);
      }
      if (stream.finished) {
        if (stream.owed.length === 0) return deliverOwed(connection, this.cache).catch(() => undefined);
        continue; // Late rewards may open the study again.
      }
      signal.throwIfAborted();

      const failure = required(stream.failure, "status");
      const attached = stream.description.study !== null;
      wasAttached ||= attached;
      if (await wasUpdated(connection, stream)) {
        backoff = connection.backoff();
        continue;
      }
      // A server that had room for this oracle once is likely to have it again.
      const isFull = failure.code === "RESOURCE_EXHAUSTED";
      if (!(isFull && wasAttached) && !isOutage(failure)) throw failure;
      const wasIdle = isReset(failure) && !stream.hasReported;
      const lasted = performance.now() - started > LONGEST_DELAY_MS;
      if (stream.hasReceipt || (attached && (wasIdle || lasted))) backoff = connection.backoff();
      await backoff.wait(failure, signal);
    }
  }

  async #answer(stream: RewardStream, part: Batch__Output): Promise<void> {
    const study = required(stream.description.study, "description");
    this.cache.open(study, part.id);
    const outbox = (this.#outbox = new Outbox(part.id, study.settings?.twoSided ?? false));

    // What is known goes first, so that it does not wait for a new trial.
    const groups: Slot[][] = [];
    for (const matching of matchingsOf(part)) {
      const fresh: Slot[] = [];
      for (const slot of matching) {
        const known = this.cache.get(slot);
        if (known !== undefined) outbox.add(slot, known);
        else if (this.source.wholeMatchings) fresh.push(slot);
        else groups.push([slot]);
        if (outbox.isFull) await stream.send(outbox.take());
      }
      if (fresh.length > 0) groups.push(fresh);
    }
    await stream.send(outbox.take());

    let due = performance.now() + REPORT_EVERY_MS;
    for (const slots of groups) {
      if (!stream.wants(part.id)) break;
      await this.#measure(stream, outbox, slots);
      if (performance.now() < due) continue;
      await stream.send(outbox.take());
      due = performance.now() + REPORT_EVERY_MS;
    }
    await stream.send(outbox.take());
  }

  /** Carries out trials. One bad reward does not cost the others. */
  async #measure(stream: RewardStream, outbox: Outbox, slots: Slot[]): Promise<void> {
    const trialOf = (slot: Slot) => stream.description.trial(outbox.batchId, slot);
    const rewards: unknown = await this.source.measure(slots.map(trialOf));
    if (!Array.isArray(rewards) || rewards.length !== slots.length) {
      throw invalid(`the callback must give a list of ${slots.length} rewards, not ${inspect(rewards)}`);
    }
    const faults: unknown[] = [];
    for (const [position, slot] of slots.entries()) {
      try {
        const reward = stream.description.checked(trialOf(slot), rewards[position]);
        this.cache.set(slot, reward);
        outbox.add(slot, reward);
      } catch (fault) {
        faults.push(fault);
      }
      if (outbox.isFull) await stream.send(outbox.take());
    }
    if (faults.length > 0) throw faults[0];
  }
}
