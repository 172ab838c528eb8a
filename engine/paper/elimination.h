// The elimination family: `uniform`, `elimination` (the paper's Algorithm 2)
// and `improved` (Algorithm 3).
//
// A pair is eliminated once its interval meets that of no other pair of the
// same player that was still in when the round began; in a two-sided study,
// likewise for its arm. Its estimate is then frozen, and its place in the order
// known.
//
//   uniform      samples every pair; stops when all are eliminated
//   elimination  samples the pairs still in; stops when all are eliminated
//   improved     the same; stops when those down to each partner are eliminated
//
// Departures from the paper: `uniform` orders pairs by their frozen estimates,
// which is what its proof needs, and `improved` tests its rule only after an
// elimination. Both differ only in runs where an interval misses its mean or
// two later estimates cross.
//
// A bounded reward moves a sum by at most 1, so rounds in which nothing can be
// eliminated go out in one batch.

#ifndef ENGINE_PAPER_ELIMINATION_H_
#define ENGINE_PAPER_ELIMINATION_H_

#include <memory>

#include "engine/strategy.h"

namespace stablemate {

// The settings' algorithm is one of the three. `saved` is empty for a new
// study.
std::unique_ptr<Strategy> MakeElimination(const StudyView& view,
                                          StrategyState saved);

}  // namespace stablemate

#endif  // ENGINE_PAPER_ELIMINATION_H_
