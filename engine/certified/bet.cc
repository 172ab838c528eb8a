#include "engine/certified/bet.h"

#include <algorithm>
#include <cmath>

#include "engine/stats/student_radius.h"

namespace stablemate {
namespace {

// A little under the growth-optimal stake, since the margin is only estimated.
constexpr double kShareOfKelly = 0.9;
// No one reward may take more of the wealth. Below 1, every term is positive.
constexpr double kMostAtRisk = 0.8;

// The least sum of ln(1 + rate (x - level)) over `count` numbers in [0, 1] with
// the given sums. By Jensen's inequality it comes from numbers that are 0 or
// sum_of_squares / sum.
double LeastLogProduct(double count, double sum, double sum_of_squares,
                       double rate, double level) {
  if (sum >= count) return count * std::log(1 + rate * (1 - level));
  const double at_zero = std::log(1 - rate * level);
  if (sum <= 0) return count * at_zero;
  const double atom =
      std::clamp(sum_of_squares / sum, std::min(sum / count, 1.0), 1.0);
  return count * at_zero +
         sum / atom * (std::log(1 + rate * (atom - level)) - at_zero);
}

// The estimated variance of the mean of at least two unbounded rewards.
double VarianceOfMean(const Tally& tally) {
  const auto count = static_cast<double>(tally.count);
  return tally.squares / (count * (count - 1));
}

}  // namespace

Bet::Bet(const RewardsModel& model, const ClaimForecast& forecast,
         int64_t better_count, int64_t worse_count, double boldness)
    : model_(model) {
  const auto n = static_cast<double>(better_count);
  const auto m = static_cast<double>(worse_count);
  // The best level is where the two means would meet if the claim were false.
  // That depends on the variances, which depend on the level.
  const double per_better = 1 / n;
  const double per_worse = 1 / m;
  double better_part = 0.5;
  double variance = 0;
  for (int step = 0; step < 3; ++step) {
    level_ = forecast.better.mean - better_part * forecast.lead;
    const double of_better = forecast.better.VarianceAt(level_) * per_better;
    variance = of_better +
               forecast.worse.VarianceAt(level_ + model.tolerance) * per_worse;
    better_part = of_better / variance;
  }
  if (model.noise == Noise::kGaussian) {
    // Without a few rewards of each pair, even the stake's unit is unknown.
    if (std::min(forecast.better.samples, forecast.worse.samples) < 3) return;
    variance += forecast.margin * forecast.margin / std::min(n, m);
    rounding_ = kRoundingShare * std::max(std::abs(forecast.better.mean),
                                          std::abs(forecast.worse.mean));
  }
  stake_ = boldness * kShareOfKelly * forecast.margin / variance;
  if (!model.bounded()) return;
  const double worst_loss =
      std::max({level_ / n, (1 - level_ - model.tolerance) / m, 1e-6});
  stake_ = std::min(stake_, kMostAtRisk / worst_loss);
}

double Bet::LogFactor(const Tally& better, const Tally& worse) const {
  const auto n = static_cast<double>(better.count);
  const auto m = static_cast<double>(worse.count);
  if (!model_.bounded()) {
    const double gain =
        stake_ * (better.mean() - worse.mean() + model_.tolerance - rounding_);
    if (model_.noise == Noise::kSubGaussian)
      return gain - stake_ * stake_ * (1 / n + 1 / m) / 8;
    const double r = std::min(n, m);
    const double spread =
        r > 1 ? (r - 1) * (VarianceOfMean(better) + VarianceOfMean(worse)) : 0;
    return gain - (gain * gain + stake_ * spread * stake_) / (2 * r);
  }
  // The worse pair's term is the better one's for 1 - y.
  return LeastLogProduct(n, better.sum, better.squares, stake_ / n, level_) +
         LeastLogProduct(m, m - worse.sum, m - 2 * worse.sum + worse.squares,
                         stake_ / m, 1 - level_ - model_.tolerance);
}

}  // namespace stablemate
