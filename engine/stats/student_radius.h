// An anytime confidence interval for the mean of Gaussian rewards whose
// variance is unknown.
//
// For n rewards x, let S and V be the sums of x - mu and of (x - mu)^2. Then
//
//   sqrt(c / (n + c)) (V / (V - S^2 / (n + c)))^(n / 2)
//
// is a nonnegative martingale that starts at 1 (Wang and Ramdas, "Anytime-valid
// t-tests and confidence sequences for Gaussian means with unknown variance",
// arXiv 2310.03722). The interval holds each mu that keeps it below a level.

#ifndef ENGINE_STATS_STUDENT_RADIUS_H_
#define ENGINE_STATS_STUDENT_RADIUS_H_

#include <cmath>
#include <limits>

#include "engine/base/batch.h"

namespace stablemate {

// Two means that differ by less than this share of their size are not told
// apart, since rounding in their sums could pass for the difference.
inline constexpr double kRoundingShare = 1e-9;

// Whether unbounded rewards are all equal, apart from rounding. Gaussian
// rewards never are, so equal rewards may mean that other values are only rare.
inline bool AreAllEqual(const Tally& tally) {
  const double rounding = kRoundingShare * tally.mean();
  return tally.count < 2 || tally.squares <= static_cast<double>(tally.count) *
                                                 rounding * rounding;
}

// The interval's half-width. The chance that the true mean is ever further than
// this from the tally's mean is at most exp(-nats). Infinite while the rewards
// are too few, or all equal.
inline double StudentRadius(const Tally& tally, double nats) {
  // Small, so that a wide gap shows after few rewards.
  constexpr double kPriorWeight = 0.1;  // c
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  if (AreAllEqual(tally)) return kInfinity;
  const auto n = static_cast<double>(tally.count);
  const double rounding = kRoundingShare * std::abs(tally.mean());
  // What (V - S^2 / (n + c)) / V is at the ends of the interval, less 1.
  const double fall =
      std::expm1(-(2 * nats + std::log1p(n / kPriorWeight)) / n);
  const double room = n / (n + kPriorWeight) + fall;
  return room > 0 ? rounding + std::sqrt(-fall / room * tally.squares / n)
                  : kInfinity;
}

}  // namespace stablemate

#endif  // ENGINE_STATS_STUDENT_RADIUS_H_
