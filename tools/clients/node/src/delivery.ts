import { type Connection, unary } from "./connection";
import { isSameStudy, matchingsOf, type Slot } from "./description";
import { StablemateError } from "./errors";
import { MOST_TRIALS, Outbox } from "./outbox";
import type { RewardCache } from "./reward_cache";
import { LEAVE_MS } from "./reward_stream";

/**
 * Makes one attempt to hand in the cached rewards that the server still lacks, since their stream
 * broke or their report was refused for another's sake.
 */
export async function deliver(connection: Connection, cache: RewardCache): Promise<void> {
  const { study, batchId } = cache;
  if (!study) return;
  const studyId = study.id;
  const signal = AbortSignal.timeout(LEAVE_MS);

  // Halves a report that is too large, or refused, until the refused reward is alone.
  const tell = async (slots: Slot[]): Promise<void> => {
    if (slots.length === 0) return;
    if (slots.length <= MOST_TRIALS) {
      const outbox = new Outbox(batchId, study.settings?.twoSided ?? false);
      for (const slot of slots) outbox.add(slot, cache.get(slot) ?? null);
      try {
        await connection.callOnce(signal, unary("Tell", { studyId, report: outbox.take() }));
        return;
      } catch (error) {
        if (!isRefusal(error)) throw error;
        if (slots.length === 1) return;
      }
    }
    await tell(slots.slice(0, slots.length >> 1));
    await tell(slots.slice(slots.length >> 1));
  };

  const now = await connection.callOnce(signal, unary("GetStudy", { studyId }));
  if (!isSameStudy(now.study, study)) return;
  let pageToken = "";
  do {
    const { batch, nextPageToken } = await connection.callOnce(signal, unary("Ask", { studyId, pageToken }));
    if (batch?.id !== batchId) return;
    await tell([...matchingsOf(batch)].flat().filter((slot) => cache.get(slot) !== undefined));
    pageToken = nextPageToken;
  } while (pageToken);
}

function isRefusal(error: unknown): boolean {
  return error instanceof StablemateError && ["ALREADY_EXISTS", "INVALID_ARGUMENT"].includes(error.code);
}
