// Naive Uniform Exploration, the paper's Algorithm 1.
//
// Samples every pair h = ceil(2 ln(2 M / delta) / gap^2) times, where M counts
// the unknown means (KN in the paper), and stops. The guarantee holds only if
// no agent has two means closer than the gap.

#ifndef ENGINE_PAPER_NAIVE_H_
#define ENGINE_PAPER_NAIVE_H_

#include <memory>

#include "engine/strategy.h"

namespace stablemate {

std::unique_ptr<Strategy> MakeNaive(const StudyView& view);

}  // namespace stablemate

#endif  // ENGINE_PAPER_NAIVE_H_
