// Adaptive Sampling, the paper's Algorithm 4.
//
// Call a pair proposed if its player estimates it at or above its partner in
// the current matching. A round samples every two pairs of one player whose
// intervals meet, if one of them is proposed. In a two-sided study it also
// samples every two proposed pairs of one arm whose intervals meet: deferred
// acceptance has an arm compare all who propose to it, not only those down to
// its partner. It stops when there is nothing to sample.
//
// A bounded reward moves an interval only so far. So in a one-sided study,
// rounds in which no overlap can begin or end, and no arm can pass a partner,
// go out in one batch.

#ifndef ENGINE_PAPER_ADAPTIVE_H_
#define ENGINE_PAPER_ADAPTIVE_H_

#include <memory>

#include "engine/strategy.h"

namespace stablemate {

// `saved` is empty for a new study.
std::unique_ptr<Strategy> MakeAdaptive(const StudyView& view,
                                       StrategyState saved);

}  // namespace stablemate

#endif  // ENGINE_PAPER_ADAPTIVE_H_
