import { type Connection, unary } from "./connection";
import { isSameStudy, matchingsOf } from "./description";
import { StablemateError } from "./errors";
import { halves, Outbox, type Report } from "./outbox";
import type { RewardCache } from "./reward_cache";
import { LEAVE_MS } from "./reward_stream";

/** Makes one attempt to hand in the reports that got no receipt, even if their batch has closed. */
export async function deliverOwed(connection: Connection, cache: RewardCache): Promise<void> {
  if (cache.owed.length === 0) return;
  const signal = AbortSignal.timeout(LEAVE_MS);
  const studyId = await confirmStudy(connection, cache, signal);
  if (studyId) for (const report of cache.owed) await tell(connection, studyId, report, signal);
  cache.owed = [];
}

/**
 * Makes one attempt to hand in the cached rewards that the server still lacks, since their stream
 * broke or their report was refused for another's sake.
 */
export async function deliver(connection: Connection, cache: RewardCache): Promise<void> {
  await deliverOwed(connection, cache);
  const signal = AbortSignal.timeout(LEAVE_MS);
  const studyId = await confirmStudy(connection, cache, signal);
  if (!studyId) return;
  const outbox = new Outbox(cache.batchId, cache.study?.settings?.twoSided ?? false);
  let pageToken = "";
  do {
    const { batch, nextPageToken } = await connection.callOnce(signal, unary("Ask", { studyId, pageToken }));
    if (batch?.id !== outbox.batchId) return;
    for (const slot of [...matchingsOf(batch)].flat()) {
      const reward = cache.get(slot);
      if (reward !== undefined) outbox.add(slot, reward);
      if (outbox.isFull) await tell(connection, studyId, outbox.take(), signal);
    }
    await tell(connection, studyId, outbox.take(), signal);
    pageToken = nextPageToken;
  } while (pageToken);
}

/** The id of the cache's study, unless it has come to name another. */
async function confirmStudy(connection: Connection, { study }: RewardCache, signal: AbortSignal) {
  if (!study) return undefined;
  const now = await connection.callOnce(signal, unary("GetStudy", { studyId: study.id }));
  return isSameStudy(now.study, study) ? study.id : undefined;
}

/** Halves a refused report until the refused reward is alone. */
async function tell(connection: Connection, studyId: string, report: Report | undefined, signal: AbortSignal) {
  if (!report) return;
  try {
    await connection.callOnce(signal, unary("Tell", { studyId, report }));
  } catch (error) {
    if (!isRefusal(error)) throw error;
    for (const half of halves(report)) await tell(connection, studyId, half, signal);
  }
}

function isRefusal(error: unknown): boolean {
  return error instanceof StablemateError && ["ALREADY_EXISTS", "INVALID_ARGUMENT"].includes(error.code);
}
