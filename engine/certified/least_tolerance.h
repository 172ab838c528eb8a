// The least tolerance with which a matching is certified, by bisection. It is
// in the user's units, rounded up to three digits, and empty if none is found
// that is narrower than the reward range. It takes up to 20 certificates' time.

#ifndef ENGINE_CERTIFIED_LEAST_TOLERANCE_H_
#define ENGINE_CERTIFIED_LEAST_TOLERANCE_H_

#include <optional>

#include "absl/functional/function_ref.h"
#include "engine/algorithm/strategy.h"

namespace stablemate {

// For the matching that `estimated` gives. `proves` says whether a claim is
// proved with a tolerance on the learner's scale.
std::optional<double> LeastTolerance(
    const StudyView& view, const Preferences& estimated,
    absl::FunctionRef<bool(const Claim&, double)> proves);

// For an algorithm without such evidence of its own, from the mixtures alone.
// Empty unless `answer` is the matching of the rewards' averages.
std::optional<double> LeastToleranceOfMeans(const StudyView& view,
                                            const Matching& answer);

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_LEAST_TOLERANCE_H_
