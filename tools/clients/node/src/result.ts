import type { Change__Output } from "../generated/stablemate/v1/Change";
import type { Progress__Output } from "../generated/stablemate/v1/Progress";
import type { ReadResultResponse__Output } from "../generated/stablemate/v1/ReadResultResponse";
import { required } from "./description";
import type { Change, Comparison, Match, Progress, Result } from "./types";

const STATUSES = {
  STUDY_STATUS_UNSPECIFIED: null,
  STUDY_STATUS_RUNNING: "running",
  STUDY_STATUS_CERTIFIED: "certified",
  STUDY_STATUS_BUDGET_EXHAUSTED: "budget_exhausted",
} as const;

const UNMATCHED_REASONS = {
  UNMATCHED_REASON_UNSPECIFIED: null,
  UNMATCHED_REASON_NO_ALLOWED_ARM: "no_allowed_arm",
  UNMATCHED_REASON_NO_SEATS: "no_seats",
  UNMATCHED_REASON_OUTRANKED: "outranked",
} as const;

export function toProgress(message: Progress__Output | null | undefined): Progress {
  const { noiseConflict, ...progress } = required(message, "progress");
  const status = required(STATUSES[progress.status], "known status");
  return { ...progress, status, ...(noiseConflict && { noiseConflict }) };
}

export function toChange(message: Change__Output | null): Change {
  const { time, lines, warnings } = required(message, "change");
  return { ...(time && { time: new Date(1000 * time.seconds + time.nanos / 1e6) }), lines, warnings };
}

export function toResult(parts: ReadResultResponse__Output[]): Result {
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
    ...toProgress(study?.progress),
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
