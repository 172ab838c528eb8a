// Tells what an older server cannot do. It would ignore a newer field in silence.

import type { Study__Output } from "../generated/stablemate/v1/Study";
import { type Connection, unary } from "./connection";
import { StablemateError, tooOld } from "./errors";
import type { CallOptions, Market } from "./types";

/** Whether a server of release 0.1 sent this. */
export function isFromFirstRelease(study: Study__Output | null): boolean {
  return !study?.acceptedRewards;
}

/**
 * 1 for release 0.1, 2 for 0.2, and 3 for any later one. `Study.apiLevel` needs a study, so this asks
 * for the changes of no study. Release 0.1 lacks that call, and 0.2 refuses it without details.
 */
export async function serverRelease(connection: Connection, signal?: AbortSignal): Promise<number> {
  try {
    await connection.call(signal, unary("ListChanges", {}));
  } catch (error) {
    if (!(error instanceof StablemateError)) throw error;
    if (error.code === "UNIMPLEMENTED") return 1;
    if (error.code !== "INVALID_ARGUMENT" && error.code !== "NOT_FOUND") throw error;
    if (!error.details) return 2;
  }
  return 3;
}

export async function checkPriorIsRead(
  connection: Connection,
  { prior, signal }: Partial<Market> & CallOptions,
): Promise<void> {
  if (prior && (await serverRelease(connection, signal)) < 3) throw tooOld("a prior");
}
