import type { Named } from "./types";

export function toMap<T>(named: Named<T>): ReadonlyMap<string, T> {
  return new Map<string, T>(named instanceof Map ? named : Object.entries(named));
}
