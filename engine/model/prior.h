// PriorScores() converts a market's prior, which may be ranks or predicted
// means, to standardized scores.

#ifndef ENGINE_MODEL_PRIOR_H_
#define ENGINE_MODEL_PRIOR_H_

#include <vector>

#include "engine/algorithm/settings.h"
#include "engine/market/market.h"

namespace stablemate {

// By pair: how good the prior says the pair is, scaled to mean 0 and variance
// 1. Empty if the side has no prior. A pair without a predicted mean counts as
// average. A pair without a rank counts as worse than all that its player
// ranked.
std::vector<double> PriorScores(const Market& market, Side side,
                                const RewardScale& scale);

}  // namespace stablemate

#endif  // ENGINE_MODEL_PRIOR_H_
