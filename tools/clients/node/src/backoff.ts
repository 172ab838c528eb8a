import { setTimeout as sleep } from "node:timers/promises";

import { isReset, StablemateError } from "./errors";

export const FIRST_DELAY_MS = 50;
export const LONGEST_DELAY_MS = 2000;

// An INTERNAL with no details is a proxy's reset, or a fault of a server older than release 0.3.
// It is taken for a fault if it ends this many attempts in a row, each in less than this time.
const FAULT_ATTEMPTS = 5;
const FAULT_MS = 1000;

/** Paces the retries of one outage, and gives up when it has lasted too long. */
export class Backoff {
  #delayMs = FIRST_DELAY_MS;
  #since?: number;
  #resumed = performance.now();
  #quickResets = 0;

  constructor(
    private readonly address: string,
    private readonly limitMs: number,
  ) {}

  /** Starts a new outage, but keeps the count of resets. */
  restart(): void {
    this.#delayMs = FIRST_DELAY_MS;
    this.#since = undefined;
  }

  /** Returns early if the signal aborts. */
  async wait(cause: StablemateError, signal: AbortSignal): Promise<void> {
    const isQuick = isReset(cause) && performance.now() - this.#resumed < FAULT_MS;
    this.#quickResets = isQuick ? this.#quickResets + 1 : 0;
    if (this.#quickResets >= FAULT_ATTEMPTS) throw cause;
    this.#since ??= performance.now();
    if (performance.now() - this.#since >= this.limitMs) {
      const { code, message, details } = cause;
      throw new StablemateError(code, `gave up on ${this.address}: ${message}`, { cause, details });
    }
    // Jitter keeps a restarted server's oracles from all returning at once.
    await sleep(this.#delayMs * (0.5 + Math.random() / 2), undefined, { signal }).catch(() => undefined);
    this.#delayMs = Math.min(2 * this.#delayMs, LONGEST_DELAY_MS);
    this.#resumed = performance.now();
  }
}
