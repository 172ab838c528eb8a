#include "engine/model/side_model.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

namespace stablemate {
namespace {

// What is expected before any reward, as shares of the spread, and how many
// observations each expectation is worth.
constexpr double kOwnShare = 0.25;
constexpr double kOwnWeight = 6;
constexpr double kNoiseShare = 0.5;
constexpr double kNoiseShareOfCoins = 0.675;
constexpr double kNoiseWeight = 6;
constexpr double kEffectShare = 0.05;
constexpr double kEffectWeight = 1;
// In standard deviations of a reward, for one of the prior.
constexpr double kSlope = 0.33;
constexpr double kSlopeSd = 0.25;

// Of a scaled inverse chi-squared law, by the logarithm of `variance`.
double LogPrior(double variance, double expected, double weight) {
  return -weight / 2 * (std::log(variance) + expected / variance);
}

}  // namespace

SideModel::SideModel(const Market& market, const RewardScale& scale,
                     std::vector<Tally> rewards, std::vector<double> prior)
    : market_(market),
      bounded_(scale.bounded()),
      rewards_(std::move(rewards)),
      prior_(std::move(prior)) {
  std::map<int64_t, int32_t> group_of;
  Tally averages;
  double noise_in_averages = 0;
  double off_ends = 0;
  for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
    const Tally& tally = rewards_[pair];
    if (tally.count == 0) continue;
    const auto count = static_cast<double>(tally.count);
    const auto [entry, is_new] =
        group_of.try_emplace(tally.count, groups_.size());
    if (is_new) groups_.push_back({count});
    ++groups_[entry->second].pairs;
    sampled_.push_back({pair, entry->second, tally.mean()});
    averages.Add(tally.mean(), /*bounded=*/false);
    const double squares = std::max(
        0.0, tally.squares - (bounded_ ? tally.sum * tally.mean() : 0));
    repeat_squares_ += squares;
    repeats_ += count - 1;
    noise_in_averages += squares / count;
    off_ends += tally.sum - tally.squares;
  }
  // A range of 0 to 1 suggests successes, until the rewards show otherwise.
  flips_coins_ = bounded_ && off_ends < 1e-9 &&
                 (averages.count >= 8 || (scale.low == 0 && scale.high == 1));
  // The scale itself counts as two rewards, if it is known.
  const double usual = flips_coins_ ? 0.25 : bounded_ ? 0.08 : 0.5;
  const double squares = averages.squares + noise_in_averages;
  const auto pairs = static_cast<double>(averages.count);
  const double weight = scale.noise_sd_auto && squares > 0 ? 0 : 2;
  spread_ = std::max((squares + weight * usual) / (pairs + weight), 1e-200);
  centre_ = bounded_    ? (averages.sum + 1) / (pairs + 2)
            : pairs > 0 ? averages.mean()
                        : 0;

  level_ = centre_;
  for (Sampled& each : sampled_) each.residual -= level_;
  players_ = {std::vector<double>(market.num_players()),
              2 * kEffectShare * spread_};
  arms_ = {std::vector<double>(market.num_arms()), 2 * kEffectShare * spread_};
  own_variance_ = kOwnShare * spread_;
  noise_ = (repeat_squares_ + kNoiseWeight * kNoiseShare * spread_) /
           (repeats_ + kNoiseWeight);
}

void SideModel::DrawCoefficient(double& value, double expected, double variance,
                                auto regressor, Random& random) {
  double precision = 1 / variance;
  double pull = (expected - value) / variance;
  for (const Sampled& each : sampled_) {
    const double x = regressor(each.pair);
    precision += groups_[each.group].weight * x * x;
    pull += groups_[each.group].weight * x * each.residual;
  }
  const double step = pull / precision + random.Normal() / std::sqrt(precision);
  value += step;
  for (Sampled& each : sampled_) each.residual -= step * regressor(each.pair);
}

void SideModel::DrawEffects(Effects& effects, auto agent_of, Random& random) {
  std::vector<double> precisions(effects.values.size(), 1 / effects.variance);
  std::vector<double> steps(effects.values.size());
  for (const Sampled& each : sampled_) {
    precisions[agent_of(each.pair)] += groups_[each.group].weight;
    steps[agent_of(each.pair)] += groups_[each.group].weight * each.residual;
  }
  double squares = kEffectWeight * kEffectShare * spread_;
  for (size_t agent = 0; agent < steps.size(); ++agent) {
    double& value = effects.values[agent];
    steps[agent] =
        (steps[agent] - value / effects.variance) / precisions[agent] +
        random.Normal() / std::sqrt(precisions[agent]);
    value += steps[agent];
    squares += value * value;
  }
  for (Sampled& each : sampled_) each.residual -= steps[agent_of(each.pair)];
  // No part of a reward can spread more than the whole.
  effects.variance =
      std::min(spread_ / 2,
               squares / random.ChiSquared(kEffectWeight +
                                           static_cast<double>(steps.size())));
}

double SideModel::LogDensity(double own, double noise) const {
  double density =
      LogPrior(own, kOwnShare * spread_, kOwnWeight) +
      LogPrior(noise,
               (flips_coins_ ? kNoiseShareOfCoins : kNoiseShare) * spread_,
               kNoiseWeight) -
      (repeats_ * std::log(noise) + repeat_squares_ / noise) / 2;
  for (const Group& group : groups_) {
    const double variance = own + noise / group.count;
    density -=
        (group.pairs * std::log(variance) + group.squares / variance) / 2;
  }
  return density;
}

// By Metropolis steps, of sizes from those that suit a few rewards to those
// that suit millions. While no pair has repeats only the sum of the two is
// known, so each second step keeps that.
void SideModel::DrawVariances(Random& random) {
  for (Group& group : groups_) group.squares = 0;
  for (const Sampled& each : sampled_)
    groups_[each.group].squares += each.residual * each.residual;
  double density = LogDensity(own_variance_, noise_);
  for (int step = 0; step < 4; ++step) {
    const double size =
        std::exp(-4 * random.Uniform() * random.Uniform()) * random.Normal();
    double own = own_variance_ * std::exp(step == 2 ? 0 : size);
    double noise = noise_ * std::exp(step == 2 ? size : 0);
    if (step % 2 == 1) {
      const double shrink = (own_variance_ + noise_) / (own + noise);
      own *= shrink;
      noise *= shrink;
    }
    if (const double next = LogDensity(own, noise);
        std::log(random.Uniform()) < next - density)
      std::tie(own_variance_, noise_, density) = std::tuple(own, noise, next);
  }
}

void SideModel::GibbsSweep(Random& random) {
  for (Group& group : groups_)
    group.weight = 1 / (own_variance_ + noise_ / group.count);
  DrawCoefficient(
      level_, centre_, spread_ / 16, [](PairId) { return 1.0; }, random);
  if (!prior_.empty()) {
    DrawCoefficient(
        slope_, kSlope * std::sqrt(spread_), kSlopeSd * kSlopeSd * spread_,
        [this](PairId pair) { return prior_[pair]; }, random);
  }
  DrawEffects(
      arms_, [this](PairId pair) { return market_.arm_of(pair); }, random);
  DrawEffects(
      players_, [this](PairId pair) { return market_.player_of(pair); },
      random);
  DrawVariances(random);
}

double SideModel::WidthOfRewards() const {
  if (flips_coins_) return 1;
  const double noise =
      (repeat_squares_ + kNoiseWeight * kNoiseShare * spread_) /
      (repeats_ + kNoiseWeight);
  return std::sqrt(noise /
                   std::max(centre_ * (1 - centre_) - spread_ + noise, noise));
}

Belief SideModel::Of(PairId pair) const {
  const Tally& tally = rewards_[pair];
  const double expected = level_ + players_.values[market_.player_of(pair)] +
                          arms_.values[market_.arm_of(pair)] +
                          slope_ * PriorOf(pair);
  const double prior_count = noise_ / own_variance_;
  const double count = prior_count + static_cast<double>(tally.count);
  const double mean = (prior_count * expected + tally.sum) / count;
  if (!bounded_) return {mean, noise_ / count, noise_};
  // Near the ends of its range a reward has less room to vary.
  const double inside =
      std::clamp(mean, 0.5 / (count + 1), 1 - 0.5 / (count + 1));
  const double room =
      std::max(centre_ * (1 - centre_) - spread_ + noise_, noise_);
  const double noise =
      noise_ / room * inside * (1 - inside) * count / (count + noise_ / room);
  return {mean, noise / count, noise};
}

}  // namespace stablemate
