// Finds, by bisection, the least tolerance with which a matching is certified.
// The result is in the user's units, rounded up to three digits. It is empty if
// no tolerance narrower than the reward range is found. The search computes up
// to 20 certificates.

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

// Like LeastTolerance(), for an algorithm that keeps no evidence of its own. It
// uses only mixture tests. Empty unless `answer` is the matching that the
// rewards' averages give.
std::optional<double> LeastToleranceOfMeans(const StudyView& view,
                                            const Matching& answer);

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_LEAST_TOLERANCE_H_
