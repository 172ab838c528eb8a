// Ask and tell: the reward stream as single calls.

import type { AskResponse__Output } from "../generated/stablemate/v1/AskResponse";
import type { Report } from "../generated/stablemate/v1/Report";
import type { TellResponse__Output } from "../generated/stablemate/v1/TellResponse";
import { badTrial, matchingsOf } from "./description";
import type { Directory, Names } from "./directory";
import { invalid } from "./errors";
import { Outbox } from "./outbox";
import type { Answer, CallOptions, Receipt, ServeOptions, Trial } from "./types";

/** The protocol reads an empty list as everyone, which a caller's empty list does not mean. */
export function servedPlayers({ players }: ServeOptions): string[] {
  if (players?.length === 0) throw invalid("players is empty; leave it out to serve every player");
  return [...(players ?? [])];
}

export async function ask(directory: Directory, options: ServeOptions): Promise<Trial[][]> {
  const { connection, studyId } = directory;
  const players = servedPlayers(options);
  const { description } = await directory.names(options.signal);
  const matchings: Trial[][] = [];
  let pageToken = "";
  do {
    const { batch, nextPageToken } = await connection.call<AskResponse__Output>(
      options.signal,
      (stub, metadata, done) => stub.ask({ studyId, players, pageToken }, metadata, done),
    );
    if (batch) {
      for (const slots of matchingsOf(batch))
        matchings.push(slots.map((slot) => description.trial(batch.id, slot)));
    }
    pageToken = nextPageToken;
  } while (pageToken);
  return matchings;
}

export async function tell(
  directory: Directory,
  answers: Iterable<Answer>,
  options: CallOptions,
): Promise<Receipt> {
  const { connection, studyId } = directory;
  const total = { accepted: 0, duplicates: 0 };
  for (const report of toReports(await directory.names(options.signal), answers)) {
    const { receipt } = await connection.call<TellResponse__Output>(options.signal, (stub, metadata, done) =>
      stub.tell({ studyId, report }, metadata, done),
    );
    total.accepted += receipt?.accepted ?? 0;
    total.duplicates += receipt?.duplicates ?? 0;
  }
  return total;
}

function toReports({ description, players, arms }: Names, answers: Iterable<Answer>): Report[] {
  const outboxes: Outbox[] = [];
  for (const answer of answers) {
    const player = players.get(answer.player);
    const arm = arms.get(answer.arm);
    if (player === undefined) throw badTrial(answer, "the study has no such player");
    if (arm === undefined) throw badTrial(answer, "the study has no such arm");
    if (!Number.isSafeInteger(answer.batch) || !Number.isSafeInteger(answer.index)) {
      throw badTrial(answer, "batch and index must be the whole numbers that ask() gave");
    }
    let outbox = outboxes.at(-1);
    if (outbox?.batchId !== answer.batch || outbox.isFull) {
      outbox = new Outbox(answer.batch, description.study?.settings?.twoSided ?? false);
      outboxes.push(outbox);
    }
    outbox.add({ player, arm, index: answer.index }, description.checked(answer, answer.reward));
  }
  return outboxes.flatMap((outbox) => outbox.take() ?? []);
}
