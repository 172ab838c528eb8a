import type { DescribeStudyResponse__Output } from "../generated/stablemate/v1/DescribeStudyResponse";
import type { GetStudyResponse__Output } from "../generated/stablemate/v1/GetStudyResponse";
import type { Study__Output } from "../generated/stablemate/v1/Study";
import type { Connection } from "./connection";
import { Description, isSameStudy, required } from "./description";

export async function getStudy(
  connection: Connection,
  studyId: string,
  signal?: AbortSignal,
): Promise<Study__Output> {
  const { study } = await connection.call<GetStudyResponse__Output>(signal, (stub, metadata, done) =>
    stub.getStudy({ studyId }, metadata, done),
  );
  return required(study, "study");
}

/** A description, and the index of each of its names. */
export interface Names {
  description: Description;
  players: ReadonlyMap<string, number>;
  arms: ReadonlyMap<string, number>;
}

/** Downloads a study's names only once, unless the id has come to name another study. */
export class Directory {
  #known?: Names;

  constructor(
    readonly connection: Connection,
    readonly studyId: string,
  ) {}

  async names(signal?: AbortSignal): Promise<Names> {
    const { connection, studyId } = this;
    const known = this.#known;
    if (known) {
      const study = await getStudy(connection, studyId, signal);
      if (isSameStudy(study, known.description.study)) {
        // The accepted rewards change with the noise scale.
        known.description.study = study;
        return known;
      }
    }
    const description = new Description();
    let pageToken = "";
    do {
      const page = await connection.call<DescribeStudyResponse__Output>(signal, (stub, metadata, done) =>
        stub.describeStudy({ studyId, pageToken }, metadata, done),
      );
      if (page.description) description.add(page.description);
      pageToken = page.nextPageToken;
    } while (pageToken);
    const indexOf = (names: string[]) => new Map(names.map((name, index) => [name, index]));
    this.#known = { description, players: indexOf(description.players), arms: indexOf(description.arms) };
    return this.#known;
  }
}
