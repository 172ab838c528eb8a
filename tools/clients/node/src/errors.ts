import { status } from "@grpc/grpc-js";

/** A failure with a gRPC status: the server's own, or a check that it would fail. */
export class StablemateError extends Error {
  override readonly name = "StablemateError";

  constructor(
    /** The status code's name, such as "NOT_FOUND". */
    readonly code: keyof typeof status,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

export function invalid(message: string): StablemateError {
  return new StablemateError("INVALID_ARGUMENT", message);
}

export function tooOld(what: string, advice = "upgrade it"): StablemateError {
  return new StablemateError("UNIMPLEMENTED", `the server is too old for ${what}; ${advice}`);
}

export function fromStatus(code: number, message: string): StablemateError {
  return new StablemateError((status[code] ?? "UNKNOWN") as keyof typeof status, message);
}

/** Proxies end an idle stream so. Only the text tells it from a real INTERNAL error. */
export function isReset(error: StablemateError): boolean {
  return error.code === "INTERNAL" && error.message.includes("RST_STREAM");
}

/** Whether an update of the study ended a stream. Only the text tells it from an outage. */
export function isUpdate(error: StablemateError): boolean {
  return error.code === "UNAVAILABLE" && error.message.startsWith("the study was updated");
}

/** Whether the connection broke, which gRPC reports under three codes. */
export function isOutage(error: StablemateError): boolean {
  return error.code === "UNAVAILABLE" || error.code === "CANCELLED" || isReset(error);
}
