import { type ClientDuplexStream, type ServiceError, status } from "@grpc/grpc-js";

import type { Attach } from "../generated/stablemate/v1/Attach";
import type { Batch__Output } from "../generated/stablemate/v1/Batch";
import type { ExchangeRequest } from "../generated/stablemate/v1/ExchangeRequest";
import type { ExchangeResponse__Output } from "../generated/stablemate/v1/ExchangeResponse";
import type { Connection } from "./connection";
import { Description } from "./description";
import { fromFailedCall, fromRefusal, StablemateError } from "./errors";
import type { Report } from "./outbox";

// How long a stream that is being left may take to deliver its last reports.
export const LEAVE_MS = 5000;
const REFUSED_AS_LATE: number = status.ALREADY_EXISTS;

/** One Exchange call. It reads all the time, so the server never waits on a slow trial. */
export class RewardStream {
  readonly description = new Description();
  /** Whether the study has stopped running. */
  finished = false;
  hasReported = false;
  /** Whether a report has been answered. */
  hasReceipt = false;
  /** The reports that have no receipt, the oldest first. */
  readonly owed: Report[] = [];
  /** Why the stream is of no more use. */
  failure?: StablemateError;

  readonly #call: ClientDuplexStream<ExchangeRequest, ExchangeResponse__Output>;
  #parts: Batch__Output[] = [];
  #newestBatch = 0;
  #ended = false;
  #resume?: () => void;
  readonly #wake = (): void => this.#resume?.();

  constructor(
    connection: Connection,
    attach: Attach,
    private readonly signal: AbortSignal,
  ) {
    const end = (failure: StablemateError): void => {
      this.failure ??= failure;
      this.#ended = true;
      this.#wake();
    };
    signal.addEventListener("abort", this.#wake);
    this.#call = connection.stub.exchange(connection.metadata);
    this.#call.on("data", (response: ExchangeResponse__Output) => {
      this.#receive(response);
      this.#wake();
    });
    this.#call.on("error", (error: ServiceError) => {
      end(fromFailedCall(error));
    });
    this.#call.on("end", () => {
      end(new StablemateError("UNAVAILABLE", "the server ended the stream early"));
    });
    this.#call.write({ attach });
  }

  /** Whether trials of this batch are still worth starting. */
  wants(batchId: number): boolean {
    return !this.#isOver() && batchId === this.#newestBatch;
  }

  /** The next part of a batch, or nothing once the stream is over. */
  async nextPart(): Promise<Batch__Output | undefined> {
    await this.#until(() => this.#isOver() || this.#parts.length > 0);
    return this.#isOver() ? undefined : this.#parts.shift();
  }

  /** Waits until the report is on its way, since the next trial may block the event loop. */
  async send(report: Report | undefined): Promise<void> {
    if (report) this.owed.push(report);
    if (!report || this.#ended) return;
    this.hasReported = true;
    let written = false;
    this.#call.write({ report }, () => {
      written = true;
      this.#wake();
    });
    await this.#until(() => written || this.#isOver());
  }

  /** Sends a last report and closes the stream, after the receipts that are owed. */
  async leave(report: Report | undefined): Promise<void> {
    this.signal.removeEventListener("abort", this.#wake);
    if (report) this.owed.push(report);
    if (!this.#ended && !this.finished && this.description.study) {
      if (report) this.#call.write({ report });
      this.#call.end();
      const timer = setTimeout(() => {
        this.#call.cancel();
      }, LEAVE_MS);
      await this.#until(() => this.#ended);
      clearTimeout(timer);
    }
    this.#call.cancel();
  }

  #isOver(): boolean {
    return this.finished || this.failure !== undefined || this.signal.aborted;
  }

  async #until(condition: () => boolean): Promise<void> {
    while (!condition()) await new Promise<void>((resolve) => (this.#resume = resolve));
  }

  #receive({ description, receipt, batch, finished }: ExchangeResponse__Output): void {
    if (description) this.description.add(description);
    if (receipt) {
      this.hasReceipt = true;
      this.owed.shift();
    }
    if (receipt?.refusal && receipt.refusal.code !== REFUSED_AS_LATE) {
      this.failure ??= fromRefusal(receipt.refusal);
    }
    if (batch) {
      if (batch.id !== this.#newestBatch) this.#parts = [];
      this.#newestBatch = batch.id;
      this.#parts.push(batch);
    }
    if (finished) this.finished = true;
  }
}
