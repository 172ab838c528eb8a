#include "engine/certified/forecast.h"

#include <algorithm>
#include <cmath>

#include "engine/stats/student_radius.h"

namespace stablemate {
namespace {

// Each pair's own variance, pulled toward the pooled one if it has few rewards.
void EstimateVariances(const Tally& better, const Tally& worse,
                       ClaimForecast& forecast) {
  constexpr double kPooledWeight = 2;
  const auto freedom = [](const Tally& tally) {
    return static_cast<double>(std::max<int64_t>(tally.count - 1, 0));
  };
  const double both = freedom(better) + freedom(worse);
  const double rounding =
      kRoundingShare *
      std::max({std::abs(forecast.better.mean), std::abs(forecast.worse.mean),
                std::abs(forecast.lead), 1e-130});
  // The lead counts as one more deviation, or a first few rewards that happen
  // to be close would make any lead look safe.
  const double pooled = std::max(rounding * rounding,
                                 (better.squares + worse.squares +
                                  forecast.lead * forecast.lead / (1 + both)) /
                                     std::max(both, 1.0));
  forecast.better.variance = (better.squares + kPooledWeight * pooled) /
                             (freedom(better) + kPooledWeight);
  forecast.worse.variance = (worse.squares + kPooledWeight * pooled) /
                            (freedom(worse) + kPooledWeight);
}

}  // namespace

ClaimForecast::ClaimForecast(const RewardsModel& model,
                             const Tally& better_tally,
                             const Tally& worse_tally)
    : better(model, better_tally),
      worse(model, worse_tally),
      lead(better.mean - worse.mean + model.tolerance) {
  if (better_tally.count == 0 || worse_tally.count == 0) lead = model.tolerance;
  if (model.noise == Noise::kGaussian)
    EstimateVariances(better_tally, worse_tally, *this);
  const double better_variance = better.VarianceAt(better.mean - lead / 2);
  const double worse_variance = worse.VarianceAt(worse.mean + lead / 2);
  better_sd = std::sqrt(better_variance);
  worse_sd = std::sqrt(worse_variance);
  const double variance =
      better_variance * better.per_sample + worse_variance * worse.per_sample;
  error = std::sqrt(variance);
  // The lead where that is clear, the error where it is 0, and toward 0 below
  // that: much like the mean of a normal distribution cut off at 0.
  const double root = std::sqrt(lead * lead / 4 + variance);
  margin = lead > 0 ? root + lead / 2 : variance / (root - lead / 2);
  nats_so_far = lead > 0 ? lead * lead / (2 * variance) : 0;
  trials_per_nat = TrialsPerNat(model, margin);
}

double ClaimForecast::TrialsPerNat(const RewardsModel& model,
                                   double of_margin) const {
  // Learning an unknown variance takes trials, however wide the margin is.
  const double least = model.noise == Noise::kGaussian ? 2 : 0;
  const double ratio = (better_sd + worse_sd) / of_margin;
  return std::clamp(2 * ratio * ratio + least, 1e-3, 1e15);
}

}  // namespace stablemate
