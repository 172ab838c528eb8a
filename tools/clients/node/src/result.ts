import type { Change__Output } from "../generated/stablemate/v1/Change";
import type { Progress__Output } from "../generated/stablemate/v1/Progress";
import type { ReadResultResponse__Output } from "../generated/stablemate/v1/ReadResultResponse";
import { required } from "./description";
import type { Change, Comparison, Match, Progress, Result, StopReason } from "./types";

const STATUSES = {
  STUDY_STATUS_UNSPECIFIED: null,
  STUDY_STATUS_RUNNING: "running",
  STUDY_STATUS_CERTIFIED: "certified",
  STUDY_STATUS_BUDGET_EXHAUSTED: "budget_exhausted",
} as const;

const STOP_REASONS = {
  STOP_REASON_UNSPECIFIED: null,
  STOP_REASON_CERTIFIED: "certified",
  STOP_REASON_BUDGET_SPENT: "budget_spent",
  STOP_REASON_NOISE_CONFLICT: "noise_conflict",
  STOP_REASON_HISTORY_TOO_SHORT: "history_too_short",
} as const;

const UNMATCHED_REASONS = {
  UNMATCHED_REASON_UNSPECIFIED: null,
  UNMATCHED_REASON_NO_ALLOWED_ARM: "no_allowed_arm",
  UNMATCHED_REASON_NO_SEATS: "no_seats",
  UNMATCHED_REASON_OUTRANKED: "outranked",
} as const;

/** A server older than release 0.3 sends no stop reason. Then a "budget_exhausted" means `whenExhausted`. */
export function toProgress(
  message: Progress__Output | null | undefined,
  whenExhausted: StopReason = "budget_spent",
): Progress {
  const { noiseConflict, ...progress } = required(message, "progress");
  const status = required(STATUSES[progress.status], "known status");
  const byStatus = { running: null, certified: "certified", budget_exhausted: whenExhausted } as const;
  const stopReason = STOP_REASONS[progress.stopReason] ?? (noiseConflict ? "noise_conflict" : byStatus[status]);
  return { ...progress, status, stopReason, ...(noiseConflict && { noiseConflict }) };
}

export function toChange(message: Pick<Change__Output, "time" | "lines" | "warnings"> | null): Change {
  const { time, lines, warnings } = required(message, "change");
  return { ...(time && { time: new Date(1000 * time.seconds + time.nanos / 1e6) }), lines, warnings };
}

export function toResult(parts: ReadResultResponse__Output[], whenExhausted?: StopReason): Result {
  const matches = parts
    .flatMap((part) => part.matches)
    .map((match): Match => ({
      ...match,
      arm: match.arm ?? null,
      unmatchedReason: UNMATCHED_REASONS[match.unmatchedReason],
      neverTried: match.arm !== undefined && !match.estimate?.samples,
    }));
  const { study, certifiedTolerance, history, helpfulTrials, forecast } = required(parts[0], "result");
  return {
    ...toProgress(study?.progress, whenExhausted),
    replayed: study?.replayed,
    ...(certifiedTolerance !== undefined && { certifiedTolerance }),
    history,
    helpfulTrials,
    ...(forecast && { forecast }),
    matching: Object.fromEntries(matches.map(({ player, arm }) => [player, arm])),
    matches,
    comparisons: parts
      .flatMap((part) => part.comparisons)
      .map((each): Comparison => ({ ...each, side: each.side === "SIDE_ARMS" ? "arms" : "players" })),
    estimates: parts.flatMap((part) => part.estimates),
  };
}
