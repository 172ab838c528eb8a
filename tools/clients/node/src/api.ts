import { loadPackageDefinition } from "@grpc/grpc-js";
import { fromJSON } from "@grpc/proto-loader";

import descriptor from "../generated/descriptor.json";
import type { ProtoGrpcType } from "../generated/service";

/** The API's service and messages. These options must agree with those of the `generate` script. */
export const api = (
  loadPackageDefinition(
    fromJSON(descriptor as object, { longs: Number, enums: String, defaults: true }),
  ) as unknown as ProtoGrpcType
).stablemate.v1;
