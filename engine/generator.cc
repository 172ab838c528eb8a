#include "engine/generator.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <utility>

#include "absl/strings/str_cat.h"
#include "engine/status_macros.h"

namespace stablemate {
namespace {

// The standard fixes this engine's output but not that of its distributions or
// of std::shuffle, so those are written out to be the same everywhere.
using Random = std::mt19937_64;

double Uniform(Random& random) {
  return static_cast<double>(random() >> 11) * 0x1p-53;
}

std::vector<int32_t> Permutation(int size, Random& random) {
  std::vector<int32_t> order(size);
  std::iota(order.begin(), order.end(), 0);
  for (int i = size - 1; i > 0; --i)
    std::swap(order[i], order[random() % (i + 1)]);
  return order;
}

// One player's means, worst first.
std::vector<double> AscendingMeans(int arms, int setting, Random& random) {
  if (arms == 1) return {1.0};
  // The spacings of sorted uniform points follow Dirichlet(1).
  std::vector<double> gaps(arms - 1, 1.0);
  for (int i = 0; i < arms - 2; ++i) gaps[i] = Uniform(random);
  std::ranges::sort(gaps);
  std::adjacent_difference(gaps.begin(), gaps.end(), gaps.begin());
  if (setting == 2) std::ranges::sort(gaps);

  const double floor = GeneratedGapFloor(arms);
  std::vector<double> means = {0.0};
  double mean = 0;
  for (const double share : gaps) {
    mean += floor + share * (1 - floor * (arms - 1));
    means.push_back(std::round(mean * 1e9) / 1e9);
  }
  return means;
}

}  // namespace

double GeneratedGapFloor(int arms) {
  return arms <= 20 ? 0.05 : 0.95 / (arms - 1);
}

absl::StatusOr<GeneratedMarket> GenerateMarket(int players, int arms,
                                               int setting, uint64_t seed) {
  if (setting != 1 && setting != 2)
    return Invalid("the setting must be 1 or 2, not ", setting);
  if (players < 1 || arms < 1) {
    return Invalid("a market needs at least one player and one arm, not ",
                   players, " and ", arms);
  }
  RETURN_IF_ERROR(CheckMarketLimits(players, arms, int64_t{players} * arms));
  Random random(seed);
  MarketSpec spec;
  for (int player = 1; player <= players; ++player)
    spec.players.push_back(absl::StrCat("p", player));
  for (int arm = 1; arm <= arms; ++arm) {
    spec.arms.push_back({.name = absl::StrCat("a", arm),
                         .ranking = Permutation(players, random)});
  }
  ASSIGN_OR_RETURN(Market market, Market::Create(std::move(spec)));

  std::vector<double> means;
  means.reserve(market.num_pairs());
  for (PlayerId player = 0; player < players; ++player) {
    const std::vector<double> ascending = AscendingMeans(arms, setting, random);
    for (const int32_t place : Permutation(arms, random))
      means.push_back(ascending[place]);
  }
  return GeneratedMarket{std::move(market), std::move(means)};
}

}  // namespace stablemate
