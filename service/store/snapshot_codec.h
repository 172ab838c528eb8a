// Converts a learner's state to the bytes that the store keeps, and back.
// snapshot.proto defines the format. The bytes leave out the Progress, which
// the study's summary holds.

#ifndef SERVICE_STORE_SNAPSHOT_CODEC_H_
#define SERVICE_STORE_SNAPSHOT_CODEC_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "engine/algorithm/learner_state.h"

namespace stablemate {

// `strategy` is stored in place of `state.strategy`.
std::string EncodeSnapshot(const LearnerState& state,
                           const SavedState& strategy);
// `bounded` says whether the study's rewards are bounded. Returns DataLoss for
// damaged bytes.
absl::StatusOr<LearnerState> DecodeSnapshot(std::string_view blob,
                                            bool bounded);

}  // namespace stablemate

#endif  // SERVICE_STORE_SNAPSHOT_CODEC_H_
