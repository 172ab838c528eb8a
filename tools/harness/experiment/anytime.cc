#include "tools/harness/experiment/anytime.h"

#include <algorithm>
#include <vector>

#include "engine/market/preferences.h"

namespace stablemate {
namespace {

std::vector<PairId> Order(const Preferences& preferences, PlayerId player) {
  std::vector<PairId> order;
  for (const PairId pair : preferences.market().pairs_of_player(player))
    order.push_back(pair);
  std::ranges::sort(order, [&preferences](PairId a, PairId b) {
    return preferences.PlayerPrefers(a, b);
  });
  return order;
}

}  // namespace

AnytimeMeasures MeasureAnytime(const Learner& learner,
                               std::span<const double> means,
                               const Matching& optimal) {
  const Market& market = learner.market();
  std::vector<double> estimates(market.num_pairs());
  const double sign = learner.settings().scale.minimize ? -1 : 1;
  for (PairId pair = 0; pair < market.num_pairs(); ++pair)
    estimates[pair] = sign * learner.EstimateOf(Side::kPlayers, pair).mean;

  AnytimeMeasures measures{learner.BestMatching() == optimal, true, true};
  for (PlayerId player = 0; player < market.num_players(); ++player) {
    const std::vector<PairId> truth = Order(Preferences(market, means), player);
    const std::vector<PairId> estimated =
        Order(Preferences(market, estimates), player);
    const auto first_wrong = std::ranges::mismatch(truth, estimated).in1;
    if (first_wrong == truth.end()) continue;
    measures.all_orders = false;
    if (std::find(truth.begin(), first_wrong, optimal[player]) == first_wrong)
      measures.orders_to_partner = false;
  }
  return measures;
}

}  // namespace stablemate
