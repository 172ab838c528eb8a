import { type ServiceError, status } from "@grpc/grpc-js";

import type { Refusal__Output } from "../generated/stablemate/v1/Refusal";
import { api } from "./api";
import type { ErrorDetails } from "./types";

/** A failure with a gRPC status: the server's own, or a check that it would fail. */
export class StablemateError extends Error {
  override readonly name = "StablemateError";
  /** The server's message as data. Absent if the client found the fault, or the server is older than release 0.3. */
  readonly details?: ErrorDetails;

  constructor(
    /** The status code's name, such as "NOT_FOUND". */
    readonly code: keyof typeof status,
    message: string,
    options?: { cause?: unknown; details?: ErrorDetails },
  ) {
    super(message, options);
    this.details = options?.details;
  }
}

export function invalid(message: string): StablemateError {
  return new StablemateError("INVALID_ARGUMENT", message);
}

export function tooOld(what: string, advice = "upgrade it"): StablemateError {
  return new StablemateError("UNIMPLEMENTED", `the server is too old for ${what}; ${advice}`);
}

export function fromRefusal({ code, message, details }: Refusal__Output): StablemateError {
  const name = (status[code] ?? "UNKNOWN") as keyof typeof status;
  const packed = details.find((detail) => detail.type_url.endsWith("/stablemate.v1.UserMessage"));
  return new StablemateError(name, message, { details: packed && toDetails(packed.value) });
}

export function fromFailedCall({ code, details: message, metadata }: ServiceError): StablemateError {
  try {
    const [refusal] = metadata.get("grpc-status-details-bin") as Buffer[];
    return fromRefusal({ code, message, details: refusal ? api.Refusal.deserialize(refusal).details : [] });
  } catch {
    return fromRefusal({ code, message, details: [] }); // The details are not ours.
  }
}

function toDetails(bytes: Buffer): ErrorDetails {
  const { code, text } = api.UserMessage.deserialize(bytes);
  const values = Object.entries(text?.values ?? {});
  return { code, values: Object.fromEntries(values.map(([key, it]) => [key, it.name ?? it.number ?? it.text])) };
}

/** Whether a stream ended with no status from the server, as when a proxy finds it idle. */
export function isReset(error: StablemateError): boolean {
  return error.code === "INTERNAL" && !error.details;
}

/** Whether the connection broke, which gRPC reports under three codes. */
export function isOutage(error: StablemateError): boolean {
  return error.code === "UNAVAILABLE" || error.code === "CANCELLED" || isReset(error);
}
