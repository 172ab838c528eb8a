#include "engine/testing/random_market.h"

#include <string>
#include <utility>

namespace stablemate {
namespace {

double RandomFraction(std::mt19937_64& random) {
  return RandomInt(random, 0, 999'999) / 1e6;
}

std::vector<int32_t> RandomOrder(int size, std::mt19937_64& random) {
  std::vector<int32_t> order;
  for (int item = 0; item < size; ++item)
    order.insert(order.begin() + RandomInt(random, 0, item), item);
  return order;
}

// Cuts [0, 1] into one slot for each pair, and puts a mean near each middle.
template <typename Pairs>
void SpreadMeans(const Pairs& pairs, std::mt19937_64& random,
                 std::vector<double>& means) {
  const auto size = static_cast<int>(pairs.size());
  const std::vector<int32_t> slots = RandomOrder(size, random);
  for (int i = 0; i < size; ++i)
    means[pairs[i]] = (slots[i] + 0.4 + 0.2 * RandomFraction(random)) / size;
}

std::shared_ptr<const Market> DrawMarket(const MarketShape& shape,
                                         std::mt19937_64& random) {
  while (true) {
    const int players = RandomInt(random, shape.min_players, shape.max_players);
    std::vector<std::vector<PlayerId>> rankings(
        RandomInt(random, shape.min_arms, shape.max_arms));
    std::vector<int> capacities;
    bool has_pair = false;
    for (std::vector<PlayerId>& ranking : rankings) {
      capacities.push_back(
          RandomInt(random, shape.min_capacity, shape.max_capacity));
      if (RandomFraction(random) < shape.empty_arm_chance) continue;
      for (const PlayerId player : RandomOrder(players, random)) {
        if (RandomFraction(random) >= shape.missing_pair_chance)
          ranking.push_back(player);
      }
      has_pair |= !ranking.empty();
    }
    if (has_pair) return MarketOf(players, rankings, capacities);
  }
}

}  // namespace

int RandomInt(std::mt19937_64& random, int low, int high) {
  return low + static_cast<int>(random() % (high - low + 1));
}

std::shared_ptr<const Market> MarketOf(
    int players, const std::vector<std::vector<PlayerId>>& rankings,
    const std::vector<int>& capacities) {
  MarketSpec spec;
  for (int player = 0; player < players; ++player)
    spec.players.push_back('p' + std::to_string(player + 1));
  for (size_t arm = 0; arm < rankings.size(); ++arm) {
    spec.arms.push_back({.name = 'a' + std::to_string(arm + 1),
                         .capacity = capacities.empty() ? 1 : capacities[arm],
                         .ranking = rankings[arm]});
  }
  return std::make_shared<Market>(Market::Create(std::move(spec)).value());
}

TrueMarket RandomMarket(uint64_t seed, const MarketShape& shape) {
  std::mt19937_64 random(seed);
  TrueMarket truth{.market = DrawMarket(shape, random)};
  const Market& market = *truth.market;
  truth.player_means.resize(market.num_pairs());
  truth.arm_means.resize(market.num_pairs());
  for (PlayerId player = 0; player < market.num_players(); ++player)
    SpreadMeans(market.pairs_of_player(player), random, truth.player_means);
  for (ArmId arm = 0; arm < market.num_arms(); ++arm)
    SpreadMeans(market.pairs_of_arm(arm), random, truth.arm_means);
  return truth;
}

TrueMarket WithPrior(TrueMarket truth, std::span<const double> predicted) {
  MarketSpec spec = truth.market->Spec();
  for (ArmId arm = 0; arm < truth.market->num_arms(); ++arm) {
    for (const PairId pair : truth.market->pairs_of_arm(arm))
      spec.arms[arm].prior.players.push_back(predicted[pair]);
  }
  truth.market =
      std::make_shared<const Market>(Market::Create(std::move(spec)).value());
  return truth;
}

}  // namespace stablemate
