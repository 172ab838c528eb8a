import type { AssessRequest } from "../generated/stablemate/v1/AssessRequest";
import type { AssessResponse__Output } from "../generated/stablemate/v1/AssessResponse";
import { Connection, download, sendAll, upload } from "./connection";
import { required } from "./description";
import { tooOld } from "./errors";
import { historyParts } from "./history";
import { isFirstRelease, isFromFirstRelease } from "./releases";
import { toResult } from "./result";
import { Study } from "./study";
import type { AssessOptions, CallOptions, ClientOptions, CreateOptions, Plan, PlanOptions, Result } from "./types";
import { marketParts, toSettings } from "./upload";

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
   * Any `budgetWarning` is emitted as a process warning.
   */
  async createStudy(id: string, options: CreateOptions): Promise<Study> {
    const history = historyParts(options.history ?? []);
    const requests = [
      { studyId: id, settings: toSettings(options), history: { name: options.historyName } },
      ...marketParts(options),
      ...history,
      { complete: true },
    ];
    if (options.algorithm === "budgeted" && (await isFirstRelease(this.connection, options.signal))) {
      throw tooOld('the algorithm "budgeted"');
    }
    const { study } = await this.connection.call(options.signal, upload("UploadStudy", requests));
    const inForce = study?.settings;
    const named = `the study ${JSON.stringify(id)}`;
    const advice = "upgrade it, and use another id";
    if ((options.minimize && !inForce?.minimize) || (options.noiseSd === "auto" && !inForce?.noiseSdAuto)) {
      throw tooOld(`minimize and noiseSd: "auto", and has ${named} without them`, advice);
    }
    if (history.length > 0 && isFromFirstRelease(study)) {
      throw tooOld(`history, and has ${named} without it`, advice);
    }
    if ((options.prior || options.seatEveryone || options.stayClose !== undefined) && isFromFirstRelease(study)) {
      throw tooOld(`prior, seatEveryone and stayClose, and has ${named} without them`, advice);
    }
    if (study?.budgetWarning) {
      process.emitWarning(`study ${JSON.stringify(id)}: ${study.budgetWarning}`, "StablemateWarning");
    }
    return new Study(this.connection, required(study, "study"));
  }

  /** Returns a study that exists. */
  async openStudy(id: string, options: CallOptions = {}): Promise<Study> {
    return new Study(this.connection, await this.connection.getStudy(id, options.signal));
  }

  /**
   * The result that a history alone supports. No study is created.
   * The status is "budget_exhausted" unless the history certifies the matching.
   */
  async assess(options: AssessOptions): Promise<Result> {
    const requests: AssessRequest[] = [
      { settings: toSettings(options) },
      ...marketParts(options),
      ...historyParts(options.history),
      { includeComparisons: options.comparisons, includeEstimates: options.estimates, complete: true },
    ];
    const parts = await this.connection.call(
      options.signal,
      download<AssessResponse__Output>((stub, metadata) => sendAll(stub.assess(metadata), requests)),
    );
    return toResult(parts.map((part) => required(part.result, "result")), "history_too_short");
  }

  /**
   * Estimates, by simulation, what budgets would buy and what certifying would cost.
   * It takes seconds or minutes, and creates no study.
   */
  async plan(options: PlanOptions): Promise<Plan> {
    const requests = [
      { settings: toSettings(options) },
      ...marketParts(options),
      ...historyParts(options.history ?? []),
      { complete: true },
    ];
    return this.connection.call(options.signal, upload("Plan", requests));
  }

  /** Ends the connection. Calls under way fail with CANCELLED. */
  close(): void {
    this.connection.close();
  }
}
