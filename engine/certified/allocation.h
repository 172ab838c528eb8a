// The sampling rule of the certified algorithm. It decides how many trials each
// pair gets in a stage, given how many each pair is estimated to need.
//
// A stage of L matchings has room for L trials of each player, and L for each
// seat of an arm. First, every pair gets the same fraction of its need: the
// fraction that exactly fills the room of the busiest agent. Then the room that
// is left goes to pairs that need more, since that costs no extra matching.
// Time is linear in the needs and agents, apart from one sort.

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

// Returns a batch with at least one trial of each pair in `needs`. It has about
// `matchings` matchings, and has more only if one trial of each pair takes
// more. The batch repeats a short cover. Spare room is left empty if filling it
// would give that cover more than `cover_trials` trials.
Batch Allocate(const Market& market, std::vector<PairDemand> needs,
               int64_t matchings, int64_t cover_trials);

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_ALLOCATION_H_
