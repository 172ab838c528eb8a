// Turns a market's prior, of ranks or of predicted means, into one kind of
// score.

#ifndef ENGINE_MODEL_PRIOR_H_
#define ENGINE_MODEL_PRIOR_H_

#include <vector>

#include "engine/algorithm/settings.h"
#include "engine/market/market.h"

namespace stablemate {

// By pair: how good the prior says that it is, with the mean 0 and the
// variance 1. Empty if the side has no prior. A pair without a predicted mean
// counts as average, and one without a rank as below all that its player did
// rank.
std::vector<double> PriorScores(const Market& market, Side side,
                                const RewardScale& scale);

}  // namespace stablemate

#endif  // ENGINE_MODEL_PRIOR_H_
