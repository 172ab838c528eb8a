import { isIP, isIPv4 } from "node:net";
import { checkServerIdentity } from "node:tls";

import * as grpc from "@grpc/grpc-js";
import { fromJSON } from "@grpc/proto-loader";

import descriptor from "../generated/descriptor.json";
import type { ProtoGrpcType } from "../generated/service";
import type { StudyServiceClient } from "../generated/stablemate/v1/StudyService";
import { FIRST_DELAY_MS, LONGEST_DELAY_MS } from "./backoff";
import { invalid } from "./errors";
import type { ClientOptions } from "./types";

// These options must agree with those of the `generate` script.
const api = grpc.loadPackageDefinition(
  fromJSON(descriptor as object, { longs: Number, enums: String, defaults: true }),
) as unknown as ProtoGrpcType;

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
  return new api.stablemate.v1.StudyService(address, credentials, {
    ...(needsName && { "grpc.ssl_target_name_override": "ip-address.invalid" }),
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
