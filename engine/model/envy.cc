#include "engine/model/envy.h"

#include <algorithm>
#include <cmath>

namespace stablemate {

std::vector<PairId> WorstHolders(const Preferences& preferences,
                                 const Matching& matching) {
  const Market& market = preferences.market();
  std::vector<PairId> worst(market.num_arms(), kNoPair);
  std::vector<int> held(market.num_arms());
  for (const PairId pair : matching) {
    if (pair == kNoPair) continue;
    const ArmId arm = market.arm_of(pair);
    if (held[arm]++ == 0 || preferences.ArmPrefers(worst[arm], pair))
      worst[arm] = pair;
  }
  for (ArmId arm = 0; arm < market.num_arms(); ++arm) {
    if (held[arm] < market.capacity(arm)) worst[arm] = kNoPair;
  }
  return worst;
}

double MeanEnvy(const Preferences& preferences, const Matching& matching) {
  const Market& market = preferences.market();
  const std::span<const double> scores = preferences.player_scores();
  const std::vector<PairId> worst_holders = WorstHolders(preferences, matching);
  double total = 0;
  for (PlayerId player = 0; player < market.num_players(); ++player) {
    double best = -INFINITY;
    double worst = INFINITY;
    for (const PairId pair : market.pairs_of_player(player)) {
      if (WouldTake(preferences, worst_holders, pair))
        best = std::max(best, scores[pair]);
      if (market.has_seat(pair)) worst = std::min(worst, scores[pair]);
    }
    total += std::max(
        0.0, best - (matching[player] == kNoPair ? worst
                                                 : scores[matching[player]]));
  }
  return total / static_cast<double>(market.num_players() -
                                     std::ssize(market.players_who_left()));
}

}  // namespace stablemate
