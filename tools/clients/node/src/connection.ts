import type { Writable } from "node:stream";

import * as grpc from "@grpc/grpc-js";

import type { Study__Output } from "../generated/stablemate/v1/Study";
import type { StudyServiceClient, StudyServiceDefinition } from "../generated/stablemate/v1/StudyService";
import { Backoff } from "./backoff";
import { authorize, createStub } from "./channel";
import { required } from "./description";
import { fromFailedCall, isOutage, StablemateError } from "./errors";
import type { ClientOptions } from "./types";

const FIRST_CONTACT_MS = 10_000;

type Done<T> = grpc.requestCallback<T>;

/** Starts a call, which must hand its outcome to `done`. */
type Start<T> = (stub: StudyServiceClient, metadata: grpc.Metadata, done: Done<T>) => { cancel(): void };

type Method = "GetStudy" | "DescribeStudy" | "Ask" | "Tell" | "RaiseBudget" | "AdvanceStudy" | "ListChanges";
type Upload = "UploadStudy" | "Observe" | "UpdateStudy" | "Plan";
type Request<M extends Method | Upload> = Parameters<StudyServiceDefinition[M]["requestSerialize"]>[0];
type Response<M extends Method | Upload> = ReturnType<StudyServiceDefinition[M]["responseDeserialize"]>;
type UnaryStub = {
  [M in Method]: (request: Request<M>, metadata: grpc.Metadata, done: Done<Response<M>>) => grpc.Call;
};
type UploadStub = {
  [M in Upload]: (metadata: grpc.Metadata, done: Done<Response<M>>) => grpc.ClientWritableStream<Request<M>>;
};

/** A call with one request and one response, whose types follow from the method's name. */
export function unary<M extends Method>(method: M, request: Request<M>): Start<Response<M>> {
  return (stub: UnaryStub, metadata, done) => stub[method](request, metadata, done);
}

/** A call with many requests and one response. */
export function upload<M extends Upload>(method: M, requests: Request<M>[]): Start<Response<M>> {
  return (stub: UploadStub, metadata, done) => sendAll(stub[method](metadata, done), requests);
}

export function sendAll<Stream extends Writable>(stream: Stream, requests: object[]): Stream {
  for (const request of requests) stream.write(request);
  return stream.end();
}

/** A call with many responses. */
export function download<T>(
  open: (stub: StudyServiceClient, metadata: grpc.Metadata) => grpc.ClientReadableStream<T>,
): Start<T[]> {
  return (stub, metadata, done) => {
    const stream = open(stub, metadata);
    stream.toArray().then((all: T[]) => {
      done(null, all);
    }, done);
    return stream;
  };
}

/** A channel to one server, and the rules for retrying and cancelling calls on it. */
export class Connection {
  readonly metadata: grpc.Metadata;
  readonly stub: StudyServiceClient;
  readonly #retryForMs: number;
  readonly #operations = new Set<AbortController>();
  #closed?: StablemateError;
  #reached = false;

  constructor(
    private readonly address: string,
    options: ClientOptions,
  ) {
    this.metadata = authorize(address, options);
    this.stub = createStub(address, options);
    this.#retryForMs = options.retryForMs ?? 600_000;
  }

  close(): void {
    this.#closed = new StablemateError("CANCELLED", "the client is closed");
    for (const operation of this.#operations) operation.abort(this.#closed);
    this.stub.close();
  }

  backoff(): Backoff {
    return new Backoff(this.address, this.#retryForMs);
  }

  /** Runs `work` with a signal that aborts with the caller's, or when the client closes. */
  async cancellable<T>(
    signal: AbortSignal | undefined,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    if (this.#closed) throw this.#closed;
    signal?.throwIfAborted();
    const operation = new AbortController();
    const forward = (): void => {
      operation.abort(signal?.reason);
    };
    signal?.addEventListener("abort", forward);
    this.#operations.add(operation);
    try {
      return await work(operation.signal);
    } finally {
      this.#operations.delete(operation);
      signal?.removeEventListener("abort", forward);
    }
  }

  /** Makes a call, again and again through an outage of a server that has answered before. */
  call<T>(callerSignal: AbortSignal | undefined, start: Start<T>): Promise<T> {
    return this.cancellable(callerSignal, async (signal) => {
      const backoff = this.backoff();
      for (;;) {
        try {
          return await this.#attempt(signal, start);
        } catch (error) {
          signal.throwIfAborted();
          if (!(error instanceof StablemateError && isOutage(error))) throw error;
          if (!this.#reached) {
            throw new StablemateError("UNAVAILABLE", `cannot reach ${this.address}: ${error.message}`);
          }
          await backoff.wait(error, signal);
          signal.throwIfAborted();
        }
      }
    });
  }

  callOnce<T>(callerSignal: AbortSignal, start: Start<T>): Promise<T> {
    return this.cancellable(callerSignal, (signal) => this.#attempt(signal, start));
  }

  async getStudy(studyId: string, signal?: AbortSignal): Promise<Study__Output> {
    const { study } = await this.call(signal, unary("GetStudy", { studyId }));
    return required(study, "study");
  }

  async #attempt<T>(signal: AbortSignal, start: Start<T>): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    let call: { cancel(): void } | undefined;
    const cancel = (): void => call?.cancel();
    signal.addEventListener("abort", cancel);
    try {
      const response = await new Promise<T>((resolve, reject) => {
        call = start(this.stub, this.metadata, (error, value) => {
          if (error) reject(fromFailedCall(error));
          else resolve(value as T);
        });
        if (this.#reached) return;
        // grpc-js puts no limit on connecting, and a deadline would cut a long upload short.
        timer = setTimeout(() => {
          if (this.stub.getChannel().getConnectivityState(false) === grpc.connectivityState.READY) return;
          reject(new StablemateError("UNAVAILABLE", `no answer in ${FIRST_CONTACT_MS / 1000} seconds`));
          cancel();
        }, FIRST_CONTACT_MS).unref();
      });
      this.#reached = true;
      return response;
    } finally {
      clearTimeout(timer);
      signal.removeEventListener("abort", cancel);
    }
  }
}
