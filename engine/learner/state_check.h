// Checks a stored LearnerState before a learner indexes anything with it.

#ifndef ENGINE_LEARNER_STATE_CHECK_H_
#define ENGINE_LEARNER_STATE_CHECK_H_

#include "absl/status/status.h"
#include "engine/algorithm/strategy.h"

namespace stablemate {

// Returns DataLoss, naming the damaged part, if the state does not fit the
// market and the settings.
absl::Status CheckState(const StudyView& view);

}  // namespace stablemate

#endif  // ENGINE_LEARNER_STATE_CHECK_H_
