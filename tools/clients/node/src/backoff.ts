import { setTimeout as sleep } from "node:timers/promises";

import { StablemateError } from "./errors";

export const FIRST_DELAY_MS = 50;
export const LONGEST_DELAY_MS = 2000;

/** Paces the retries of one outage, and gives up when it has lasted too long. */
export class Backoff {
  #delayMs = FIRST_DELAY_MS;
  #since?: number;

  constructor(
    private readonly address: string,
    private readonly limitMs: number,
  ) {}

  /** Returns early if the signal aborts. */
  async wait(cause: StablemateError, signal: AbortSignal): Promise<void> {
    this.#since ??= performance.now();
    if (performance.now() - this.#since >= this.limitMs) {
      const { code, message, details } = cause;
      throw new StablemateError(code, `gave up on ${this.address}: ${message}`, { cause, details });
    }
    // Jitter keeps a restarted server's oracles from all returning at once.
    await sleep(this.#delayMs * (0.5 + Math.random() / 2), undefined, { signal }).catch(() => undefined);
    this.#delayMs = Math.min(2 * this.#delayMs, LONGEST_DELAY_MS);
  }
}
