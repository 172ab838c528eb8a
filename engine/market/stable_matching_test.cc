#include "engine/market/stable_matching.h"

#include <cmath>
#include <vector>

#include "engine/testing/brute_force.h"
#include "engine/testing/random_market.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

constexpr MarketShape kShapes[] = {
    kIrregularShape,
    SquareShape(4),
    {.min_players = 5,
     .max_players = 6,
     .min_arms = 3,
     .max_arms = 3,
     .max_capacity = 2},
};

// Seeds go through every shape, with and without ties in the scores.
TrueMarket MarketFor(int seed) {
  TrueMarket truth = RandomMarket(seed, kShapes[seed % 3]);
  if (seed % 5 == 0) {
    for (double& mean : truth.player_means) mean = std::round(mean);
    for (double& mean : truth.arm_means) mean = std::round(mean);
  }
  return truth;
}

TEST(BruteForceTest, CountsMatchings) {
  // The sum over k of C(3, k)^2 k!, and the subsets of at most two of four.
  EXPECT_EQ(AllMatchings(*RandomMarket(0, SquareShape(3)).market).size(), 34U);
  EXPECT_EQ(AllMatchings(*MarketOf(4, {{0, 1, 2, 3}, {0}}, {2, 0})).size(),
            11U);
}

TEST(DeferredAcceptanceTest, FavoursTheProposers) {
  const auto market = MarketOf(2, {{1, 0}, {0, 1}});
  const std::vector<double> scores = {1, 0, 0, 1};
  const Preferences preferences(*market, scores);
  EXPECT_EQ(DeferredAcceptance(preferences, Side::kPlayers), (Matching{0, 3}));
  EXPECT_EQ(DeferredAcceptance(preferences, Side::kArms), (Matching{1, 2}));
}

TEST(DeferredAcceptanceTest, AgreesWithBruteForce) {
  int with_a_choice = 0;
  for (int seed = 0; seed < 3000; ++seed) {
    const TrueMarket truth = MarketFor(seed);
    const auto arm_scores = truth.arm_scores(seed % 2 == 0);
    const Preferences preferences(*truth.market, truth.player_means,
                                  arm_scores);
    const BruteForce brute(*truth.market, truth.player_means, arm_scores);
    const Matching players = DeferredAcceptance(preferences, Side::kPlayers);
    const Matching arms = DeferredAcceptance(preferences, Side::kArms);
    ASSERT_EQ(players, brute.Optimal(Side::kPlayers)) << "seed " << seed;
    ASSERT_EQ(arms, brute.Optimal(Side::kArms)) << "seed " << seed;
    with_a_choice += players != arms;
  }
  EXPECT_GT(with_a_choice, 300) << "too few markets tell the sides apart";
}

TEST(DeferredAcceptanceTest, FollowsAChainOfRejectionsThroughEveryPlayer) {
  // Arm i prefers player i - 1 to player i, who likes it best. The last player
  // takes arm 0, and so moves everyone else along by one.
  constexpr int kSize = kMaxPlayers;
  std::vector<std::vector<PlayerId>> rankings(kSize);
  for (int arm = 0; arm < kSize; ++arm)
    rankings[arm] = {(arm + kSize - 1) % kSize, arm};
  const auto market = MarketOf(kSize, rankings);
  const std::vector<double> equal_scores(market->num_pairs());
  const Matching matching =
      DeferredAcceptance(Preferences(*market, equal_scores), Side::kPlayers);
  for (PlayerId player = 0; player < kSize; ++player)
    ASSERT_EQ(matching[player], market->FindPair(player, (player + 1) % kSize));
}

TEST(WhyUnmatchedTest, TellsTheReasonsApart) {
  const auto market = MarketOf(4, {{1, 2}, {3, 2}}, {0, 1});
  EXPECT_EQ(WhyUnmatched(*market, 0), UnmatchedReason::kNoAllowedArm);
  EXPECT_EQ(WhyUnmatched(*market, 1), UnmatchedReason::kNoSeats);
  EXPECT_EQ(WhyUnmatched(*market, 2), UnmatchedReason::kOutranked);
}

}  // namespace
}  // namespace stablemate
