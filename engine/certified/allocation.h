// The sampling rule: fills a stage's matchings with the trials that are needed.
//
// A stage of L matchings gives each player L trials and each seat L. The agent
// with the most work left sets the pace, so every pair first gets the same
// fraction of its need, one that fills that agent's places exactly. The places
// still idle then go to the other pairs in need, since they cost no matching.
// Linear in the needs and agents, apart from one sort.

#ifndef ENGINE_CERTIFIED_ALLOCATION_H_
#define ENGINE_CERTIFIED_ALLOCATION_H_

#include <cstdint>
#include <span>
#include <vector>

#include "engine/base/batch.h"
#include "engine/market/market.h"

namespace stablemate {

// In both functions, `needs` is not empty, and its pairs ascend and have seats.

// The fewest matchings that could meet all the needs.
double MatchingsNeeded(const Market& market, std::span<const PairDemand> needs);

// At least one trial for each pair, in about `matchings` matchings: no more,
// unless one trial each takes more. The cover is kept short, and repeated. Idle
// places stay so if filling them would give it more than `cover_trials`.
Batch Allocate(const Market& market, std::vector<PairDemand> needs,
               int64_t matchings, int64_t cover_trials);

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_ALLOCATION_H_
