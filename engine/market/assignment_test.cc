#include "engine/market/assignment.h"

#include <algorithm>
#include <utility>

#include "engine/testing/brute_force.h"
#include "engine/testing/random_market.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

TEST(AssignmentTest, SeatsTheMostPlayersAndThenHasTheMostValue) {
  for (uint64_t seed = 0; seed < 1000; ++seed) {
    TrueMarket truth = RandomMarket(seed, kIrregularShape);
    // Small whole numbers make ties, and sums that are exact.
    for (double& value : truth.player_means)
      value = static_cast<int>(value * static_cast<double>(seed % 9));
    const auto worth = [&](const Matching& matching) {
      std::pair<int, double> total;
      for (const PairId pair : matching) {
        if (pair != kNoPair)
          total = {total.first + 1, total.second + truth.player_means[pair]};
      }
      return total;
    };
    const std::vector<Matching> all = AllMatchings(*truth.market);
    const Matching found = BestAssignment(*truth.market, truth.player_means);
    ASSERT_EQ(std::ranges::count(all, found), 1) << seed;
    ASSERT_EQ(worth(found), worth(std::ranges::max(all, {}, worth))) << seed;
  }
}

}  // namespace
}  // namespace stablemate
