#include "engine/stats/noise_check.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "absl/strings/str_format.h"
#include "engine/algorithm/algorithm.h"
#include "engine/base/quote.h"

namespace stablemate {
namespace {

constexpr double kFalseAlarmChance = 0.005;
// The true variances that are tried, as multiples of the stated one.
constexpr std::array kVarianceRatios = {1.125, 1.25, 1.5, 2.0,
                                        3.0,   5.0,  9.0, 17.0};

// In units of the stated variance, which is 1/4 on the learners' scale.
double Squares(const Tally& tally) { return 4 * tally.squares; }

double AlarmLevel(const StudyView& view) {
  return std::log(view.num_means() * kVarianceRatios.size() /
                  kFalseAlarmChance);
}

bool Contradicts(const Tally& tally, double level) {
  const auto count = static_cast<double>(tally.count);
  // Only saves time: with less excess than this, no ratio reaches the level.
  if (Squares(tally) - count < 2 * level) return false;
  return std::ranges::any_of(kVarianceRatios, [&](double ratio) {
    return (1 - 1 / ratio) * Squares(tally) - count * std::log(ratio) >=
           2 * level;
  });
}

std::string Describe(const StudyView& view, Side side, PairId pair,
                     const NoiseConflict& conflict) {
  const Market& market = view.market;
  const std::string player =
      "player " + Quote(market.player_name(market.player_of(pair)));
  const std::string arm = "arm " + Quote(market.arm_name(market.arm_of(pair)));
  return absl::StrFormat(
      "the %d rewards of %s from %s have a standard deviation of %.3g, which "
      "contradicts the stated noise sd of %g. The study has stopped, and keeps "
      "its rewards. %s",
      conflict.samples, side == Side::kPlayers ? player : arm,
      side == Side::kPlayers ? arm : player, conflict.observed_sd,
      view.settings.scale.noise_sd.value_or(0),
      AlgorithmOf(view.settings).Takes("noise_sd_auto")
          ? "To go on, create it again with the same settings, "
            "but the noise sd set to auto (for Gaussian rewards) "
            "or to a bound on the true one"
          : "Start a new one with a bound on the true noise sd, or with the "
            "certified algorithm and the noise sd set to auto");
}

}  // namespace

bool SupportsNoiseSd(const Tally& tally, const Tally& other, double delta) {
  const auto log_likelihood_ratio = [](const Tally& of) {
    return static_cast<double>(of.count - 1) * std::numbers::ln2 -
           3 * Squares(of) / 8;
  };
  const double level = -std::log(delta);
  const double own = log_likelihood_ratio(tally);
  // Noise may differ by pair, so the other pair adds at most one nat.
  const double help =
      std::clamp(log_likelihood_ratio(other) - level / 2, 0.0, 1.0);
  return tally.count >= 3 && own + help >= std::max(level / 2, 1.0);
}

bool ContradictNoiseSd(const StudyView& view, std::span<const PairId> pairs) {
  if (!view.settings.scale.noise_sd) return false;
  const double level = AlarmLevel(view);
  for (const Side side : view.sides()) {
    for (const PairId pair : pairs) {
      if (Contradicts(view.state.tallies.of(side)[pair], level)) return true;
    }
  }
  return false;
}

std::optional<NoiseConflict> FindNoiseConflict(const StudyView& view) {
  if (!view.settings.scale.noise_sd) return std::nullopt;
  const double level = AlarmLevel(view);
  std::optional<NoiseConflict> widest;
  for (const Side side : view.sides()) {
    for (PairId pair = 0; pair < view.market.num_pairs(); ++pair) {
      const Tally& tally = view.state.tallies.of(side)[pair];
      if (!Contradicts(tally, level)) continue;
      const double sd =
          view.settings.scale.unit() *
          std::sqrt(tally.squares / static_cast<double>(tally.count - 1));
      if (widest && sd <= widest->observed_sd) continue;
      widest = {sd, tally.count};
      widest->message = Describe(view, side, pair, *widest);
    }
  }
  return widest;
}

}  // namespace stablemate
