// A ClaimForecast estimates how hard a claim will be to prove, from the rewards
// so far. It guides the bets, the deposits and the sampling. The guarantee does
// not depend on it: a poor estimate only costs matchings.

#ifndef ENGINE_CERTIFIED_FORECAST_H_
#define ENGINE_CERTIFIED_FORECAST_H_

#include <algorithm>

#include "engine/base/batch.h"
#include "engine/stats/rewards_model.h"

namespace stablemate {

// Estimates of one pair's mean and noise. With few rewards, they stay close to
// the values for a pair that has none.
struct PairForecast {
  PairForecast() = default;
  PairForecast(const RewardsModel& model, const Tally& tally);

  // The variance that one reward would have if the mean were `at`.
  double VarianceAt(double at) const;

  bool bounded = true;
  double samples = 0;
  double per_sample = 0;
  double mean = 0;
  // The variance as a share of the most that the mean allows: 1 for coin flips.
  double spread = 1;
  double variance = 0.25;  // Of an unbounded reward.
};

inline PairForecast::PairForecast(const RewardsModel& model, const Tally& tally)
    : bounded(model.bounded()),
      samples(static_cast<double>(tally.count) + 1),
      per_sample(1 / samples),
      mean((tally.sum + 0.5) / samples) {
  if (!bounded) {
    mean = tally.count > 0 ? tally.mean() : 0;
    return;
  }
  // As if half a reward of 0 and half a reward of 1 had been seen as well.
  spread = std::clamp(
      ((tally.squares + 0.5) * per_sample - mean * mean) / (mean * (1 - mean)),
      1e-9, 1.0);
}

inline double PairForecast::VarianceAt(double at) const {
  if (!bounded) return variance;
  const double edge = 0.5 * per_sample;
  const double inside = std::clamp(at, edge, 1 - edge);
  return spread * inside * (1 - inside) +
         (1 - spread) * (at - mean) * (at - mean);
}

struct ClaimForecast {
  ClaimForecast() = default;
  ClaimForecast(const RewardsModel& model, const Tally& better_tally,
                const Tally& worse_tally);

  // What `trials_per_nat` would be with another margin.
  double TrialsPerNat(const RewardsModel& model, double of_margin) const;

  PairForecast better;
  PairForecast worse;
  double lead = 0;   // mean(better) - mean(worse) + tolerance, as estimated.
  double error = 0;  // The standard error of `lead`.
  // The same difference, expected given that the claim is true; positive.
  double margin = 0;
  // The standard deviation that one reward of each pair would have if the two
  // means moved together until the claim was only just false.
  double better_sd = 0;
  double worse_sd = 0;
  // The trials of both pairs together that one nat of evidence takes.
  double trials_per_nat = 0;
  // The evidence that the rewards so far would have given to a bet that knew
  // the margin.
  double nats_so_far = 0;
};

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_FORECAST_H_
