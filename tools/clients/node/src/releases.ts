// Tells what an older server cannot do. It would ignore a newer field in silence.

import type { Study__Output } from "../generated/stablemate/v1/Study";
import { type Connection, unary } from "./connection";
import { StablemateError } from "./errors";

/** Whether a server of release 0.1 sent this. */
export function isFromFirstRelease(study: Study__Output | null): boolean {
  return !study?.acceptedRewards;
}

/**
 * Whether the server is of release 0.1, which lacks ListChanges.
 * Calls ListChanges with an empty study id, and looks at the error.
 */
export async function isFirstRelease(connection: Connection, signal?: AbortSignal): Promise<boolean> {
  try {
    await connection.call(signal, unary("ListChanges", {}));
  } catch (error) {
    if (!(error instanceof StablemateError)) throw error;
    if (error.code === "UNIMPLEMENTED") return true;
    if (error.code !== "INVALID_ARGUMENT" && error.code !== "NOT_FOUND") throw error;
  }
  return false;
}
