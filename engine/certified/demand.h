// How many more trials the claims are likely to take. All of it is a forecast.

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

// The least round tolerance, in the user's units and above the present one,
// with which a new study would likely prove these claims within the same
// budget. One wider than the reward range needs no trial, so bounded rewards
// always have one.
std::optional<double> SuggestTolerance(const StudyView& view,
                                       const Evidence& evidence,
                                       const Certificate& certificate);

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_DEMAND_H_
