import { randomUUID } from "node:crypto";

import type { Study__Output } from "../generated/stablemate/v1/Study";
import { type Connection, download, unary, upload } from "./connection";
import { deliver } from "./delivery";
import { required } from "./description";
import { invalid, StablemateError, tooOld } from "./errors";
import { Feedback, shareOf } from "./feedback";
import { historyParts } from "./history";
import { Oracle, type Source } from "./oracle";
import { isFromFirstRelease } from "./releases";
import { toChange, toProgress, toResult } from "./result";
import { RewardCache } from "./reward_cache";
import type * as api from "./types";
import { checkCount, marketParts } from "./upload";

/** One learning run, from `Client.createStudy` or `Client.openStudy`. */
export class Study {
  readonly id: string;
  /** Whether a reward has the arm's side too. */
  readonly twoSided: boolean;
  /** Set if the study, when this object was made, was new and unlikely to be certified within its budget. */
  readonly budgetWarning?: string;
  private readonly connection: Connection;
  private readonly feedback: Feedback;
  private readonly cache = new RewardCache();
  private readonly oracleId = randomUUID();
  private running = false;

  /** @internal */
  constructor(connection: Connection, study: Study__Output) {
    this.connection = connection;
    this.feedback = new Feedback(connection, study.id, this.oracleId);
    this.id = study.id;
    this.twoSided = study.settings?.twoSided ?? false;
    if (study.budgetWarning) this.budgetWarning = study.budgetWarning;
  }

  /**
   * Calls `measure` for one trial after another until the study stops, and reconnects as needed.
   * If it throws, the rewards before it are delivered, or kept for this object's next run.
   * A `noiseConflict` is emitted as a process warning, as well as being in the result.
   */
  run(measure: api.Measure, options: api.RunOptions = {}): Promise<api.Result> {
    const measureOne = async (trials: api.Trial[]): Promise<api.Reward[]> => {
      const { player, arm, index } = required(trials[0], "trial");
      return [await measure(player, arm, index)];
    };
    return this.serve({ measure: measureOne, wholeMatchings: false }, options);
  }

  /** Like `run`, for trials that happen together: `measure` gets a matching at a time. */
  runMatchings(measure: api.MeasureMatching, options: api.RunOptions = {}): Promise<api.Result> {
    return this.serve({ measure, wholeMatchings: true }, options);
  }

  /**
   * The open batch's unanswered trials, as matchings; none once the study has stopped.
   * With a `lease`, only this worker's; none also while the other workers hold them all.
   */
  ask(options: api.AskOptions = {}): Promise<api.Trial[][]> {
    return this.feedback.ask(options);
  }

  /** Reports rewards for any trials from `ask`. Telling the same twice is safe. */
  tell(answers: Iterable<api.Answer>, options: api.CallOptions = {}): Promise<api.Receipt> {
    return this.feedback.tell(answers, false, options);
  }

  /** Like `tell`, but replaces earlier answers, in any batch. A null reward withdraws one. */
  correct(answers: Iterable<api.Answer>, options: api.CallOptions = {}): Promise<api.Receipt> {
    return this.feedback.tell(answers, true, options);
  }

  /** Adds rewards that no batch asked for, in place of any history set of the same name. */
  async observe(
    name: string,
    rows: Iterable<api.Observation>,
    { signal }: api.CallOptions = {},
  ): Promise<api.Change> {
    const requests = [{ studyId: this.id, history: { name } }, ...historyParts(rows), { complete: true }];
    return toChange((await this.connection.call(signal, upload("Observe", requests))).change);
  }

  async removeHistory(name: string, { signal }: api.CallOptions = {}): Promise<api.Change> {
    const request = { studyId: this.id, history: { name }, remove: true, complete: true };
    return toChange((await this.connection.call(signal, upload("Observe", [request]))).change);
  }

  /** Changes the market or the tolerance, and withdraws the open batch. Whoever the market lacks has left. */
  async update({ tolerance, dryRun, signal, ...market }: api.UpdateOptions): Promise<api.Change> {
    if (market.prior && !market.rankings) throw invalid("prior needs rankings too: give the whole market");
    const requests = [
      { studyId: this.id, tolerance, validateOnly: dryRun },
      ...((market.rankings ?? market.capacities ?? market.players) ? marketParts(market) : []),
      { complete: true },
    ];
    return toChange((await this.connection.call(signal, upload("UpdateStudy", requests))).change);
  }

  /** Closes a batch without its unanswered trials. If it has closed already, nothing changes. */
  async advance(batch: number, { signal }: api.CallOptions = {}): Promise<api.Change> {
    checkCount("batch", batch);
    const request = { studyId: this.id, batchId: batch };
    return toChange((await this.connection.call(signal, unary("AdvanceStudy", request))).change);
  }

  /** The study's changes, the oldest first. */
  async changes({ signal }: api.CallOptions = {}): Promise<api.Change[]> {
    const request = { studyId: this.id, pageToken: "" };
    let changes: api.Change[] = [];
    do {
      const page = await this.connection.call(signal, unary("ListChanges", request));
      changes = changes.concat(page.changes.map(toChange));
      request.pageToken = page.nextPageToken;
    } while (request.pageToken);
    return changes;
  }

  async progress({ signal }: api.CallOptions = {}): Promise<api.Progress> {
    return toProgress((await this.connection.getStudy(this.id, signal)).progress);
  }

  /** The answer, or the best guess so far. */
  async result({ signal, comparisons, estimates, forecast }: api.ResultOptions = {}): Promise<api.Result> {
    const request = {
      studyId: this.id,
      includeComparisons: comparisons,
      includeEstimates: estimates,
      includeForecast: forecast,
    };
    const read = download((stub, metadata) => stub.readResult(request, metadata));
    return toResult(await this.connection.call(signal, read));
  }

  /** Sets a higher budget, counted from the study's start, so that it can run again. */
  async raiseBudget(maxMatchings: number, { signal }: api.CallOptions = {}): Promise<void> {
    checkCount("maxMatchings", maxMatchings);
    await this.connection.call(signal, unary("RaiseBudget", { studyId: this.id, maxMatchings }));
  }

  private async serve(source: Source, options: api.RunOptions): Promise<api.Result> {
    const attach = { studyId: this.id, ...shareOf(options), oracleId: options.oracleId ?? this.oracleId };
    if (options.lease && isFromFirstRelease(await this.connection.getStudy(this.id, options.signal))) {
      throw tooOld("a lease");
    }
    if (this.running) {
      throw new StablemateError(
        "FAILED_PRECONDITION",
        "this Study is running; open another for a second oracle",
      );
    }
    this.running = true;
    try {
      await this.connection.cancellable(options.signal, (signal) =>
        new Oracle(this.cache, source).serve(this.connection, attach, signal),
      );
    } catch (error) {
      try {
        await deliver(this.connection, this.cache);
        this.cache.clear();
      } catch {
        // The server is away, so the cache waits for the next run.
      }
      throw error;
    } finally {
      this.running = false;
    }
    const result = await this.result({ signal: options.signal });
    if (result.noiseConflict) {
      const warning = `study ${JSON.stringify(this.id)} is not certified: ${result.noiseConflict.message}`;
      process.emitWarning(warning, "StablemateWarning");
    }
    return result;
  }
}
