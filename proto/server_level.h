// Tells what an older server cannot do, from the messages that it sends.

#ifndef PROTO_SERVER_LEVEL_H_
#define PROTO_SERVER_LEVEL_H_

#include "stablemate/v1/study.pb.h"

namespace stablemate {

// What this release sends as `Study.api_level`.
inline constexpr int kApiLevel = 3;

// Whether release 0.1.0 wrote this message. Its servers ignore history, priors,
// leases and the settings that came after them.
inline bool IsFromFirstRelease(const v1::Study& study) {
  return !study.has_accepted_rewards();
}

// `progress.stop_reason()`, or what it would be if the message comes from a
// server or a store that is older than that field.
inline v1::StopReason StopReasonOf(const v1::Progress& progress) {
  if (progress.stop_reason() != v1::STOP_REASON_UNSPECIFIED)
    return progress.stop_reason();
  if (progress.has_noise_conflict()) return v1::STOP_REASON_NOISE_CONFLICT;
  if (progress.status() == v1::STUDY_STATUS_CERTIFIED)
    return v1::STOP_REASON_CERTIFIED;
  return progress.status() == v1::STUDY_STATUS_BUDGET_EXHAUSTED
             ? v1::STOP_REASON_BUDGET_SPENT
             : v1::STOP_REASON_UNSPECIFIED;
}

}  // namespace stablemate

#endif  // PROTO_SERVER_LEVEL_H_
