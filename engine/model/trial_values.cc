#include "engine/model/trial_values.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <utility>

#include "engine/market/stable_matching.h"
#include "engine/model/envy.h"

namespace stablemate {
namespace {

constexpr int kDraws = 24;
// The answer will be that of a market nearer the beliefs than the true one is.
constexpr double kTrialBoldness = 0.7;

// The expected gain from learning a number whose sd is `sd`, when that pays
// only as far as it exceeds `gap`.
double Gain(double sd, double gap) {
  const double z = gap / sd / std::numbers::sqrt2;
  if (!(z < 6)) return 0;
  return sd * (std::exp(-z * z) * std::numbers::inv_sqrtpi - z * std::erfc(z)) /
         std::numbers::sqrt2;
}

class Valuer {
 public:
  Valuer(Beliefs& beliefs, double trials)
      : market_(beliefs.view().market),
        means_(beliefs.means()),
        values_(market_.num_pairs()) {
    for (const Side side : beliefs.view().sides()) {
      for (PairId pair = 0; pair < market_.num_pairs(); ++pair) {
        const Belief& belief = beliefs.Of(side, pair);
        moves_.of(side).push_back(
            belief.variance /
            std::sqrt(belief.variance + belief.noise / trials));
      }
    }
  }

  void AddMarket(const Scores& drawn) {
    const Preferences preferences(market_, drawn.players, drawn.arms);
    const Matching matching = DeferredAcceptance(preferences, Side::kPlayers);
    const std::vector<PairId> worst_holders =
        WorstHolders(preferences, matching);
    for (PlayerId player = 0; player < market_.num_players(); ++player) {
      for (const PairId pair : market_.pairs_of_player(player)) {
        if (WouldTake(preferences, worst_holders, pair))
          choices_.push_back(pair);
      }
      Choose(Side::kPlayers, 1);
    }
    for (ArmId arm = 0;
         preferences.has_arm_scores() && arm < market_.num_arms(); ++arm) {
      for (const PairId pair : market_.pairs_of_arm(arm)) {
        if (matching[market_.player_of(pair)] == pair ||
            preferences.Wants(pair, matching))
          choices_.push_back(pair);
      }
      Choose(Side::kArms, market_.capacity(arm));
    }
  }

  std::vector<double> values() && { return std::move(values_); }

 private:
  // One agent is to keep the best `kept` of `choices_`. Each is worth trying as
  // far as it may change places with the nearest one across that line.
  void Choose(Side side, int kept) {
    const std::vector<double>& means = means_.of(side);
    if (kept > 0 && kept < std::ssize(choices_)) {
      std::ranges::partial_sort(choices_, choices_.begin() + kept + 1,
                                std::greater(),
                                [&means](PairId pair) { return means[pair]; });
      for (int place = 0; const PairId pair : choices_) {
        const PairId rival = choices_[place++ < kept ? kept : kept - 1];
        values_[pair] +=
            Gain(moves_.of(side)[pair], std::abs(means[pair] - means[rival]));
      }
    }
    choices_.clear();
  }

  const Market& market_;
  const Scores& means_;
  Scores moves_;  // The sd of how far the trials would move each mean.
  std::vector<double> values_;
  std::vector<PairId> choices_;
};

}  // namespace

std::vector<double> TrialValues(Beliefs& beliefs, int64_t matchings_left) {
  // One trial seldom changes a choice, so this values a run of them.
  Valuer valuer(
      beliefs, static_cast<double>(3 + std::min<int64_t>(matchings_left, 200)));
  for (int left = beliefs.LimitPasses(kDraws); left > 0; --left)
    valuer.AddMarket(beliefs.Draw(kTrialBoldness));
  return std::move(valuer).values();
}

}  // namespace stablemate
