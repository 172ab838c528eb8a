// Tests covers, and the splitting of batches along them.

#include "engine/market/cover.h"

#include <algorithm>
#include <random>
#include <vector>

#include "engine/market/batch_split.h"
#include "engine/testing/brute_force.h"
#include "engine/testing/random_market.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

// Gives each pair that has a seat `count(pair)` trials.
template <typename Count>
Batch BatchWith(const Market& market, Count count) {
  Batch batch;
  for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
    const int trials = market.has_seat(pair) ? count(pair) : 0;
    if (trials == 0) continue;
    batch.pairs.push_back(pair);
    batch.counts.push_back(trials);
  }
  batch.cover_size = CoverSize(market, batch.pairs, batch.counts);
  return batch;
}

std::vector<int64_t> TrialsByPair(const Market& market,
                                  const std::vector<Batch>& batches) {
  std::vector<int64_t> trials(market.num_pairs());
  for (const Batch& batch : batches) {
    for (size_t entry = 0; entry < batch.pairs.size(); ++entry)
      trials[batch.pairs[entry]] += batch.trials(entry);
  }
  return trials;
}

// The fewest matchings in which every player and arm has room for its trials.
int64_t DegreeBound(const Market& market, const std::vector<int64_t>& trials) {
  int64_t bound = 0;
  const auto make_room = [&](const auto& pairs, int seats) {
    int64_t degree = 0;
    for (const PairId pair : pairs) degree += trials[pair];
    while (bound * seats < degree) ++bound;
  };
  for (PlayerId player = 0; player < market.num_players(); ++player)
    make_room(market.pairs_of_player(player), 1);
  for (ArmId arm = 0; arm < market.num_arms(); ++arm)
    make_room(market.pairs_of_arm(arm), market.capacity(arm));
  return bound;
}

void CheckCover(const Market& market, const Batch& batch) {
  const std::vector<int64_t> wanted = TrialsByPair(market, {batch});
  const Cover cover = MinimumCover(market, batch.pairs, batch.counts);
  ASSERT_EQ(std::ssize(cover), DegreeBound(market, wanted));
  ASSERT_EQ(std::ssize(cover), batch.cover_size);
  std::vector<int64_t> covered(market.num_pairs());
  for (const std::vector<PairId>& matching : cover) {
    ASSERT_TRUE(IsMatching(market, matching));
    ASSERT_TRUE(std::ranges::is_sorted(matching));
    for (const PairId pair : matching) ++covered[pair];
  }
  ASSERT_EQ(covered, wanted);
}

void CheckRandomCovers(const MarketShape& shape, int markets, int max_count) {
  for (int seed = 0; seed < markets; ++seed) {
    const auto market = RandomMarket(seed, shape).market;
    std::mt19937_64 random(seed);
    const auto count = [&](PairId) { return RandomInt(random, 0, max_count); };
    ASSERT_NO_FATAL_FAILURE(CheckCover(*market, BatchWith(*market, count)))
        << "seed " << seed;
  }
}

TEST(CoverTest, NoPairsNeedNoMatching) {
  EXPECT_TRUE(MinimumCover(*MarketOf(1, {{0}}), {}, {}).empty());
}

TEST(CoverTest, CoversSmallIrregularMarkets) {
  CheckRandomCovers(kIrregularShape, 2000, 1);
  CheckRandomCovers(kIrregularShape, 2000, 4);
}

TEST(CoverTest, CoversWithHundredsOfColours) {
  CheckRandomCovers(kIrregularShape, 200, 150);
  CheckRandomCovers(SquareShape(40), 20, 8);
}

TEST(CoverTest, CoversCompleteMarketsAroundAWordOfColours) {
  for (const int size : {63, 64, 65, 127, 128, 129}) {
    SCOPED_TRACE(size);
    const auto market = RandomMarket(size, SquareShape(size)).market;
    const Batch batch = BatchWith(*market, [](PairId) { return 1; });
    EXPECT_EQ(batch.cover_size, size);
    CheckCover(*market, batch);
  }
}

TEST(CoverTest, CoversLopsidedMarkets) {
  CheckRandomCovers(
      {.min_players = 200, .max_players = 300, .max_capacity = 90}, 30, 2);
  CheckRandomCovers({.min_arms = 200, .max_arms = 300}, 30, 2);
  CheckRandomCovers({.max_capacity = 2'000'000'000}, 30, 2);
}

TEST(CoverTest, CoversOneBusyPlayerAndArmAmongIdleOnes) {
  const auto market = RandomMarket(1, SquareShape(30)).market;
  CheckCover(*market, BatchWith(*market, [&](PairId pair) {
    const bool busy = market->player_of(pair) == 7 || market->arm_of(pair) == 9;
    return busy ? 100 : pair % 2;
  }));
}

TEST(BatchSplitTest, CutsBetweenRepeatsWhereItCan) {
  const auto market = MarketOf(2, {{0, 1}, {0, 1}});
  const auto rounds = [](int64_t repeats) {
    return Batch{{0, 1, 2, 3}, {1, 1, 1, 1}, repeats, 2};
  };
  std::vector<Batch> batches = {rounds(50), rounds(10)};
  SplitLastBatch(*market, 20, 40, batches);
  EXPECT_EQ(batches, (std::vector{rounds(50), rounds(10)}));
  SplitLastBatch(*market, 7, 40, batches);
  EXPECT_EQ(batches, (std::vector{rounds(50), rounds(7), rounds(3)}));
  SplitLastBatch(*market, 7, 11, batches);
  EXPECT_EQ(batches,
            (std::vector{rounds(50), rounds(7), rounds(1), rounds(2)}));
}

TEST(BatchSplitTest, KeepsTheTrialsAndAddsNoMatching) {
  for (int seed = 0; seed < 1000; ++seed) {
    SCOPED_TRACE(seed);
    const Market market = *RandomMarket(seed, kIrregularShape).market;
    std::mt19937_64 random(seed);
    Batch whole =
        BatchWith(market, [&](PairId) { return RandomInt(random, 0, 3); });
    if (whole.pairs.empty()) continue;
    whole.repeats = RandomInt(random, 1, 5);
    const int max_matchings = RandomInt(random, 1, 12);
    const int max_trials = market.num_players() + RandomInt(random, 0, 30);

    std::vector<Batch> sent;
    int64_t matchings = 0;
    for (std::vector<Batch> left = {whole}; !left.empty(); left.pop_back()) {
      SplitLastBatch(market, max_matchings, max_trials, left);
      Batch piece = sent.emplace_back(left.back());
      ASSERT_GT(piece.matchings(), 0);
      ASSERT_LE(piece.matchings(), max_matchings);
      ASSERT_LE(piece.total_trials(), max_trials);
      matchings += piece.matchings();
      piece.repeats = 1;
      ASSERT_NO_FATAL_FAILURE(CheckCover(market, piece));
    }
    ASSERT_EQ(matchings, whole.matchings());
    ASSERT_EQ(TrialsByPair(market, sent), TrialsByPair(market, {whole}));
  }
}

}  // namespace
}  // namespace stablemate
