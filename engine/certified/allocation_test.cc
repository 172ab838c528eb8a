#include "engine/certified/allocation.h"

#include <algorithm>
#include <random>

#include "engine/market/cover.h"
#include "engine/testing/random_market.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

TEST(AllocationTest, AsksForEveryNeedWithinTheSize) {
  for (uint64_t seed = 0; seed < 1000; ++seed) {
    std::mt19937_64 random(seed);
    const std::shared_ptr<const Market> market =
        RandomMarket(seed, kIrregularShape).market;
    std::vector<PairDemand> needs;
    std::vector<PairId> pairs;
    for (PairId pair = 0; pair < market->num_pairs(); ++pair) {
      if (!market->has_seat(pair) || random() % 3 == 0) continue;
      needs.push_back(
          {pair, 0.001F * static_cast<float>(1 << RandomInt(random, 0, 25))});
      pairs.push_back(pair);
    }
    if (needs.empty()) continue;
    const int64_t size = int64_t{1} << RandomInt(random, 0, 20);
    const Batch batch = Allocate(*market, needs, size, 1000);
    ASSERT_EQ(batch.pairs, pairs);
    ASSERT_GE(std::ranges::min(batch.counts), 1);
    ASSERT_EQ(batch.cover_size, CoverSize(*market, batch.pairs, batch.counts));
    ASSERT_LE(batch.matchings(),
              std::max(size, CoverSize(*market, pairs,
                                       std::vector<int32_t>(pairs.size(), 1))));
    ASSERT_GE(batch.matchings(), size * 9 / 10);
  }
}

TEST(AllocationTest, FollowsTheNeedsAndFillsIdlePlaces) {
  const std::shared_ptr<const Market> market =
      MarketOf(2, {{0}, {0}, {1}, {1}});
  const std::vector<PairDemand> needs = {{0, 3000}, {1, 1000}, {2, 1}, {3, 4}};
  EXPECT_DOUBLE_EQ(MatchingsNeeded(*market, needs), 4000);
  EXPECT_EQ(Allocate(*market, needs, 100, 1000).counts,
            (std::vector{75, 25, 20, 80}));
}

TEST(AllocationTest, LeavesPlacesIdleRatherThanOutgrowABatch) {
  const std::shared_ptr<const Market> market =
      MarketOf(3, {{0}, {0}, {1, 2}, {1, 2}});
  const std::vector<PairDemand> needs = {{0, 1000}, {1, 1000}, {2, 1},
                                         {3, 1},    {4, 1},    {5, 1}};
  EXPECT_EQ(Allocate(*market, needs, 4, 100).total_trials(), 12);
  const Batch small = Allocate(*market, needs, 4, 6);
  EXPECT_EQ(small.total_trials() / small.repeats, 6);
}

TEST(AllocationTest, AnArmsSeatsWorkSideBySide) {
  const std::vector<PairDemand> needs = {{0, 90}, {1, 90}, {2, 90}};
  EXPECT_DOUBLE_EQ(MatchingsNeeded(*MarketOf(3, {{0, 1, 2}}, {1}), needs), 270);
  EXPECT_DOUBLE_EQ(MatchingsNeeded(*MarketOf(3, {{0, 1, 2}}, {2}), needs), 135);
  EXPECT_EQ(Allocate(*MarketOf(3, {{0, 1, 2}}, {2}), needs, 30, 1000).counts,
            (std::vector{20, 20, 20}));
}

}  // namespace
}  // namespace stablemate
