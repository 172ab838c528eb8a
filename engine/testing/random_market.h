// Small markets with known means, for tests.
//
//   const TrueMarket truth = RandomMarket(seed, kIrregularShape);
//   auto learner = Learner::Create(truth.market, settings);

#ifndef ENGINE_TESTING_RANDOM_MARKET_H_
#define ENGINE_TESTING_RANDOM_MARKET_H_

#include <cstdint>
#include <memory>
#include <random>
#include <span>
#include <vector>

#include "engine/market/market.h"

namespace stablemate {

// Each number is drawn uniformly between its limits, and independently, so
// there are often more players than seats.
struct MarketShape {
  int min_players = 1;
  int max_players = 5;
  int min_arms = 1;
  int max_arms = 4;
  int min_capacity = 1;
  int max_capacity = 1;
  double missing_pair_chance = 0;
  double empty_arm_chance = 0;  // That an arm lists nobody.
};

inline constexpr MarketShape kIrregularShape = {.min_capacity = 0,
                                                .max_capacity = 3,
                                                .missing_pair_chance = 0.25,
                                                .empty_arm_chance = 0.1};

// Complete and one-to-one, which most often gives several stable matchings.
constexpr MarketShape SquareShape(int size) { return {size, size, size, size}; }

struct TrueMarket {
  std::shared_ptr<const Market> market;
  std::vector<double> player_means;  // By pair.
  std::vector<double> arm_means;     // By pair.

  // The arms' scores in a study: none if it follows the market's rankings.
  std::span<const double> arm_scores(bool two_sided) const {
    return two_sided ? arm_means : std::span<const double>();
  }
};

// Means are in [0, 1], and those of an agent with n pairs at least 0.8 / n
// apart. The arms' means are unrelated to the market's rankings, so a learner
// that follows the wrong one of the two gives wrong answers.
TrueMarket RandomMarket(uint64_t seed, const MarketShape& shape = {});

// A market with players p1, p2, ... and arms a1, a2, ..., which must be valid.
// Each ranking holds player indices, best first. Capacities default to 1.
std::shared_ptr<const Market> MarketOf(
    int players, const std::vector<std::vector<PlayerId>>& rankings,
    const std::vector<int>& capacities = {});

// `truth`, with these predicted means, by pair, as the players' prior.
TrueMarket WithPrior(TrueMarket truth, std::span<const double> predicted);

// From `low` to `high`, inclusive; the same with every standard library.
int RandomInt(std::mt19937_64& random, int low, int high);

}  // namespace stablemate

#endif  // ENGINE_TESTING_RANDOM_MARKET_H_
