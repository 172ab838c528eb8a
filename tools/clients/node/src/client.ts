import type { UploadStudyResponse__Output } from "../generated/stablemate/v1/UploadStudyResponse";
import { Connection } from "./connection";
import { required } from "./description";
import { StablemateError } from "./errors";
import { Study } from "./study";
import type { CallOptions, ClientOptions, StudyOptions } from "./types";
import { uploadRequests } from "./upload";

/**
 * A connection to a Stablemate server.
 *
 *     const client = new Client("127.0.0.1:7450");
 *     const study = await client.createStudy("demo", { rankings });
 *     const { matching } = await study.run(measure);
 *     client.close();
 */
export class Client {
  private readonly connection: Connection;

  /** `address` is HOST:PORT or unix:PATH. The first call connects. */
  constructor(address: string, options: ClientOptions = {}) {
    this.connection = new Connection(address, options);
  }

  /**
   * Creates a study, or returns the one with this id, market and settings.
   * One that stopped with a `noiseConflict` also takes a new `noiseSd`, and goes on.
   */
  async createStudy(id: string, options: StudyOptions<number | "auto"> & CallOptions): Promise<Study> {
    const requests = uploadRequests(id, options);
    const { study } = await this.connection.call<UploadStudyResponse__Output>(
      options.signal,
      (stub, metadata, done) => {
        const upload = stub.uploadStudy(metadata, done);
        for (const request of requests) upload.write(request);
        return upload.end();
      },
    );
    const inForce = study?.settings;
    if ((options.minimize && !inForce?.minimize) || (options.noiseSd === "auto" && !inForce?.noiseSdAuto)) {
      throw new StablemateError(
        "UNIMPLEMENTED",
        `the server is too old for minimize and noiseSd: "auto", and has the study ${JSON.stringify(id)} ` +
          "without them; upgrade it, and use another id",
      );
    }
    return new Study(this.connection, required(study, "study"));
  }

  /** Returns a study that exists. */
  async openStudy(id: string, options: CallOptions = {}): Promise<Study> {
    return new Study(this.connection, await this.connection.getStudy(id, options.signal));
  }

  /** Ends the connection. Calls under way fail with CANCELLED. */
  close(): void {
    this.connection.close();
  }
}
