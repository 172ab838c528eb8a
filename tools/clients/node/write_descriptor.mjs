// Writes the API as JSON, which a bundler takes along, as it would not a .proto file.
import { writeFileSync } from "node:fs";

import protobuf from "protobufjs";

const root = new protobuf.Root();
root.resolvePath = (_, file) => `../../../proto/${file}`;
writeFileSync("generated/descriptor.json", JSON.stringify(root.loadSync("stablemate/v1/service.proto")));
