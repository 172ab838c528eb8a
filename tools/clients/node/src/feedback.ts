import type { Batch__Output } from "../generated/stablemate/v1/Batch";
import { type Connection, unary } from "./connection";
import { Description, matchingsOf } from "./description";
import { invalid, tooOld } from "./errors";
import { Outbox, type Report } from "./outbox";
import { isFromFirstRelease } from "./releases";
import { toChange } from "./result";
import type { Answer, AskOptions, CallOptions, Lease, Receipt, Trial } from "./types";
import { checkCount } from "./upload";

/** Which trials a caller takes, as both Ask and Attach say it. */
export function shareOf({ players, lease }: AskOptions): { players: string[]; lease?: Lease } {
  // The protocol reads an empty list as everyone, which a caller's empty list does not mean.
  if (players?.length === 0) throw invalid("players is empty; leave it out to serve every player");
  checkCount("the lease's matchings", lease?.matchings ?? 0, 2 ** 31 - 1);
  return { players: [...(players ?? [])], lease };
}

/** Ask and tell: the reward stream as single calls. */
export class Feedback {
  #known?: Description;

  constructor(
    private readonly connection: Connection,
    private readonly studyId: string,
    private readonly workerId: string,
  ) {}

  async ask(options: AskOptions): Promise<Trial[][]> {
    const workerId = options.workerId ?? (options.lease && this.workerId);
    const request = { studyId: this.studyId, ...shareOf(options), workerId, pageToken: "" };
    const parts: Batch__Output[] = [];
    do {
      const { batch, nextPageToken } = await this.connection.call(options.signal, unary("Ask", request));
      if (batch) parts.push(batch);
      request.pageToken = nextPageToken;
    } while (request.pageToken);
    // The names come second, so that they include whoever has just joined.
    const description = await this.#describe(options.signal);
    if (options.lease && isFromFirstRelease(description.study)) throw tooOld("a lease");
    return parts.flatMap((part) =>
      Array.from(matchingsOf(part), (slots) => slots.map((slot) => description.trial(part.id, slot))),
    );
  }

  async tell(answers: Iterable<Answer>, correct: boolean, { signal }: CallOptions): Promise<Receipt> {
    const description = await this.#describe(signal);
    if (correct && isFromFirstRelease(description.study)) throw tooOld("corrections");
    const total: Receipt = { accepted: 0, duplicates: 0, ...(correct && { corrected: 0 }) };
    for (const report of toReports(description, answers)) {
      const request = { studyId: this.studyId, report, correct };
      const { receipt, change } = await this.connection.call(signal, unary("Tell", request));
      total.accepted += receipt?.accepted ?? 0;
      total.duplicates += receipt?.duplicates ?? 0;
      if (total.corrected !== undefined) total.corrected += receipt?.corrected ?? 0;
      if (receipt?.late) total.late = true;
      if (change) {
        const { lines = [], warnings = [] } = total.change ?? {};
        total.change = toChange({
          time: change.time,
          lines: lines.concat(change.lines),
          warnings: warnings.concat(change.warnings),
        });
      }
    }
    return total;
  }

  /** Downloads the names again only if someone has joined, or the id has come to name another study. */
  async #describe(signal?: AbortSignal): Promise<Description> {
    const known = this.#known;
    if (known) {
      const study = await this.connection.getStudy(this.studyId, signal);
      if (known.covers(study)) {
        // The accepted rewards change with the noise scale.
        known.study = study;
        return known;
      }
    }
    const description = new Description();
    const request = { studyId: this.studyId, pageToken: "" };
    do {
      const page = await this.connection.call(signal, unary("DescribeStudy", request));
      if (page.description) description.add(page.description);
      request.pageToken = page.nextPageToken;
    } while (request.pageToken);
    this.#known = description;
    return description;
  }
}

function toReports(description: Description, answers: Iterable<Answer>): Report[] {
  const outboxes: Outbox[] = [];
  for (const answer of answers) {
    let outbox = outboxes.at(-1);
    if (!outbox || outbox.batchId !== answer.batch || outbox.isFull) {
      outbox = new Outbox(answer.batch, description.study?.settings?.twoSided ?? false);
      outboxes.push(outbox);
    }
    outbox.add(description.slot(answer), description.checked(answer, answer.reward));
  }
  return outboxes.flatMap((outbox) => outbox.take() ?? []);
}
