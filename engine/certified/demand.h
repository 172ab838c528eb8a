// Estimates of how many more trials the open claims will need. They guide the
// sampling, and the guarantee does not depend on them.

#ifndef ENGINE_CERTIFIED_DEMAND_H_
#define ENGINE_CERTIFIED_DEMAND_H_

#include <optional>
#include <span>
#include <vector>

#include "engine/algorithm/certificate.h"
#include "engine/algorithm/strategy.h"
#include "engine/certified/allocation.h"
#include "engine/certified/evidence.h"

namespace stablemate {

// The trials that are needed of each pair that is in an open claim, or whose
// reward went missing.
std::vector<PairDemand> DemandOf(const StudyView& view,
                                 const Evidence& evidence,
                                 std::span<const Claim> open);

// Suggests a larger tolerance, in the user's units. It is the least round
// number with which a new study would probably prove these claims within the
// same budget. For bounded rewards there always is one, since a tolerance wider
// than the range needs no trial.
std::optional<double> SuggestTolerance(const StudyView& view,
                                       const Evidence& evidence,
                                       const Certificate& certificate);

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_DEMAND_H_
