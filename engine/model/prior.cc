#include "engine/model/prior.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stablemate {
namespace {

// Close to the standard normal quantile, by Tukey's lambda distribution.
double NormalScore(double share) {
  return 4.91 * (std::pow(share, 0.14) - std::pow(1 - share, 0.14));
}

// Equal ranks share their places.
void ScoreRanks(const Market& market, PlayerId player,
                std::vector<double>& values) {
  std::vector<std::pair<double, PairId>> ranks;
  for (const PairId pair : market.pairs_of_player(player)) {
    if (market.is_allowed(pair))
      ranks.emplace_back(values[pair] == kNoPrior ? INFINITY : values[pair],
                         pair);
  }
  std::ranges::sort(ranks);
  if (ranks.empty() || std::isinf(ranks.front().first)) return;
  for (const auto& [rank, pair] : ranks) {
    const auto equal = std::ranges::equal_range(
        ranks, rank, {}, &std::pair<double, PairId>::first);
    const double worse = static_cast<double>(ranks.end() - equal.end()) +
                         static_cast<double>(equal.size()) / 2;
    values[pair] = NormalScore(worse / static_cast<double>(ranks.size()));
  }
}

}  // namespace

std::vector<double> PriorScores(const Market& market, Side side,
                                const RewardScale& scale) {
  std::vector<double> values = market.prior().of(side);
  const bool are_ranks = side == Side::kPlayers && market.prior_is_ranks();
  for (PlayerId player = 0; are_ranks && player < market.num_players();
       ++player)
    ScoreRanks(market, player, values);
  Tally all;
  for (const double value : values) {
    if (value != kNoPrior) all.Add(value, /*bounded=*/false);
  }
  if (!(all.squares > 0)) return {};
  const double unit = std::sqrt(all.squares / static_cast<double>(all.count)) *
                      (scale.minimize && !are_ranks ? -1 : 1);
  for (double& value : values)
    value = value == kNoPrior ? 0 : (value - all.mean()) / unit;
  return values;
}

}  // namespace stablemate
