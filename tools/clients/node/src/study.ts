import { randomUUID } from "node:crypto";

import type { ReadResultResponse__Output } from "../generated/stablemate/v1/ReadResultResponse";
import type { Study__Output } from "../generated/stablemate/v1/Study";
import { type Connection, unary } from "./connection";
import { deliver } from "./delivery";
import { required } from "./description";
import { StablemateError } from "./errors";
import { Feedback, servedPlayers } from "./feedback";
import { Oracle, type Source } from "./oracle";
import { toProgress, toResult } from "./result";
import { RewardCache } from "./reward_cache";
import type * as api from "./types";
import { checkCount } from "./upload";

/** One learning run, from `Client.createStudy` or `Client.openStudy`. */
export class Study {
  readonly id: string;
  /** Whether a reward has the arm's side too. */
  readonly twoSided: boolean;
  private readonly connection: Connection;
  private readonly feedback: Feedback;
  private readonly cache = new RewardCache();
  private readonly oracleId = randomUUID();
  private running = false;

  /** @internal */
  constructor(connection: Connection, study: Study__Output) {
    this.connection = connection;
    this.feedback = new Feedback(connection, study.id);
    this.id = study.id;
    this.twoSided = study.settings?.twoSided ?? false;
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

  /** The open batch's unanswered trials, as matchings; none once the study has stopped. */
  ask(options: api.ServeOptions = {}): Promise<api.Trial[][]> {
    return this.feedback.ask(options);
  }

  /** Reports rewards for any trials from `ask`. Telling the same twice is safe. */
  tell(answers: Iterable<api.Answer>, options: api.CallOptions = {}): Promise<api.Receipt> {
    return this.feedback.tell(answers, options);
  }

  async progress({ signal }: api.CallOptions = {}): Promise<api.Progress> {
    return toProgress((await this.connection.getStudy(this.id, signal)).progress);
  }

  /** The answer, or the best guess so far. */
  async result({ signal, comparisons, estimates }: api.ResultOptions = {}): Promise<api.Result> {
    const request = { studyId: this.id, includeComparisons: comparisons, includeEstimates: estimates };
    const parts = await this.connection.call<ReadResultResponse__Output[]>(signal, (stub, metadata, done) => {
      const stream = stub.readResult(request, metadata);
      stream.toArray().then((all: ReadResultResponse__Output[]) => {
        done(null, all);
      }, done);
      return stream;
    });
    return toResult(parts);
  }

  /** Sets a higher budget, counted from the study's start, so that it can run again. */
  async raiseBudget(maxMatchings: number, { signal }: api.CallOptions = {}): Promise<void> {
    checkCount("maxMatchings", maxMatchings);
    await this.connection.call(signal, unary("RaiseBudget", { studyId: this.id, maxMatchings }));
  }

  private async serve(source: Source, options: api.RunOptions): Promise<api.Result> {
    const attach = {
      studyId: this.id,
      players: servedPlayers(options),
      oracleId: options.oracleId ?? this.oracleId,
    };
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
