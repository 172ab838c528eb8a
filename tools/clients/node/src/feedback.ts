import type { Report } from "../generated/stablemate/v1/Report";
import { type Connection, unary } from "./connection";
import { Description, isSameStudy, matchingsOf } from "./description";
import { invalid } from "./errors";
import { Outbox } from "./outbox";
import type { Answer, CallOptions, Receipt, ServeOptions, Trial } from "./types";

/** The protocol reads an empty list as everyone, which a caller's empty list does not mean. */
export function servedPlayers({ players }: ServeOptions): string[] {
  if (players?.length === 0) throw invalid("players is empty; leave it out to serve every player");
  return [...(players ?? [])];
}

/** Ask and tell: the reward stream as single calls. */
export class Feedback {
  #known?: Description;

  constructor(
    private readonly connection: Connection,
    private readonly studyId: string,
  ) {}

  async ask(options: ServeOptions): Promise<Trial[][]> {
    const request = { studyId: this.studyId, players: servedPlayers(options), pageToken: "" };
    const description = await this.#describe(options.signal);
    const matchings: Trial[][] = [];
    do {
      const { batch, nextPageToken } = await this.connection.call(options.signal, unary("Ask", request));
      if (batch) {
        for (const slots of matchingsOf(batch))
          matchings.push(slots.map((slot) => description.trial(batch.id, slot)));
      }
      request.pageToken = nextPageToken;
    } while (request.pageToken);
    return matchings;
  }

  async tell(answers: Iterable<Answer>, { signal }: CallOptions): Promise<Receipt> {
    const total = { accepted: 0, duplicates: 0 };
    for (const report of toReports(await this.#describe(signal), answers)) {
      const { receipt } = await this.connection.call(signal, unary("Tell", { studyId: this.studyId, report }));
      total.accepted += receipt?.accepted ?? 0;
      total.duplicates += receipt?.duplicates ?? 0;
    }
    return total;
  }

  /** Downloads the study's names only once, unless the id has come to name another study. */
  async #describe(signal?: AbortSignal): Promise<Description> {
    const known = this.#known;
    if (known) {
      const study = await this.connection.getStudy(this.studyId, signal);
      if (isSameStudy(study, known.study)) {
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
