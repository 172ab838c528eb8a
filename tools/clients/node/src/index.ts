export { Client } from "./client";
export { StablemateError } from "./errors";
export type { Study } from "./study";
export type * from "./types";
