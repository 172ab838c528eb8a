import { isIP, isIPv4 } from "node:net";
import { checkServerIdentity } from "node:tls";

import * as grpc from "@grpc/grpc-js";

import type { StudyServiceClient } from "../generated/stablemate/v1/StudyService";
import { api } from "./api";
import { FIRST_DELAY_MS, LONGEST_DELAY_MS } from "./backoff";
import { invalid } from "./errors";
import type { ClientOptions } from "./types";

function hostOf(address: string): string {
  return address.replace(/:\d+$/, "").replace(/^\[(.*)\]$/, "$1").toLowerCase();
}

function isLocal(address: string): boolean {
  const host = hostOf(address);
  return (
    address.startsWith("unix:") ||
    host === "localhost" ||
    host === "::1" ||
    (isIPv4(host) && host.startsWith("127."))
  );
}

/** The metadata of every call. */
export function authorize(address: string, options: ClientOptions): grpc.Metadata {
  const metadata = new grpc.Metadata();
  const token = (options.token ?? process.env.STABLEMATE_TOKEN ?? "").trim();
  if (token === "") return metadata;
  if (!/^[!-~]+$/.test(token)) throw invalid("a token is one word of printable ASCII");
  if (!options.tls && !options.allowInsecure && !isLocal(address)) {
    throw invalid(`the token would reach ${address} in plain text; set tls or allowInsecure`);
  }
  metadata.set("authorization", `Bearer ${token}`);
  return metadata;
}

/** grpc-js reports a request that it cannot serialize as INTERNAL, which looks like a reset stream. */
const refuseUnsendable: grpc.Interceptor = (options, nextCall) => {
  const method = options.method_definition; // Each call has its own.
  const serialize = method.requestSerialize;
  let isUnsendable = false;
  method.requestSerialize = (request: unknown) => {
    try {
      return serialize(request);
    } catch (error) {
      isUnsendable = true;
      throw error;
    }
  };
  const onReceiveStatus = (status: grpc.StatusObject, next: (status: grpc.StatusObject) => void): void => {
    next(isUnsendable ? { ...status, code: grpc.status.INVALID_ARGUMENT } : status);
  };
  return new grpc.InterceptingCall(nextCall(options), {
    start: (metadata, _, next) => {
      next(metadata, { onReceiveStatus });
    },
  });
};

export function createStub(address: string, { tls }: ClientOptions): StudyServiceClient {
  if (!/^unix:.|.:\d+$/.test(address)) {
    throw invalid(`the address ${JSON.stringify(address)} is neither HOST:PORT nor unix:PATH`);
  }
  // grpc-js always sends a server name, and newer Nodes refuse an IP address as one. So a name
  // that no host has is sent, while the certificate must still be for the address.
  const host = hostOf(address);
  const needsName = tls && isIP(host) !== 0;
  const verify: grpc.VerifyOptions = needsName
    ? { checkServerIdentity: (_, certificate) => checkServerIdentity(host, certificate) }
    : {};
  const credentials = tls
    ? grpc.credentials.createSsl(tls === true ? null : Buffer.from(tls.ca), null, null, verify)
    : grpc.credentials.createInsecure();
  return new api.StudyService(address, credentials, {
    ...(needsName && { "grpc.ssl_target_name_override": "ip-address.invalid" }),
    interceptors: [refuseUnsendable],
    "grpc.enable_http_proxy": isLocal(address) ? 0 : 1,
    "grpc.keepalive_time_ms": 20_000,
    "grpc.keepalive_timeout_ms": 20_000,
    "grpc.initial_reconnect_backoff_ms": FIRST_DELAY_MS,
    "grpc.max_reconnect_backoff_ms": LONGEST_DELAY_MS,
    "grpc.service_config_disable_resolution": 1,
    // A shared pool would hand a new client another's failed connection.
    "grpc.use_local_subchannel_pool": 1,
  });
}
