// A learner's state as the bytes that the store keeps.

#ifndef SERVICE_STORE_SNAPSHOT_CODEC_H_
#define SERVICE_STORE_SNAPSHOT_CODEC_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "engine/algorithm/learner_state.h"

namespace stablemate {

// Both leave out the progress, which the study's summary holds. `bounded` is
// that of the study's rewards.
std::string EncodeSnapshot(const LearnerState& state,
                           const SavedState& strategy);
absl::StatusOr<LearnerState> DecodeSnapshot(std::string_view blob,
                                            bool bounded);

}  // namespace stablemate

#endif  // SERVICE_STORE_SNAPSHOT_CODEC_H_
