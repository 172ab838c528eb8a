#include "engine/market/generator.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <vector>

#include "engine/testing/random_market.h"
#include "engine/testing/refusal.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

absl::StatusOr<GeneratedMarket> Paper(int players, int arms, int setting,
                                      uint64_t seed) {
  return GenerateMarket({.players = players, .arms = arms, .setting = setting},
                        seed);
}

constexpr double kRounding = 2e-9;

std::vector<double> MeansOf(const GeneratedMarket& generated, PlayerId player) {
  const auto first =
      generated.means.begin() + generated.market.FindPair(player, 0);
  return {first, first + generated.market.num_arms()};
}

// From the worst arm up.
std::vector<double> GapsOf(std::vector<double> means) {
  std::ranges::sort(means);
  std::adjacent_difference(means.begin(), means.end(), means.begin());
  return {means.begin() + 1, means.end()};
}

TEST(GeneratorTest, MakesACompleteOneToOneMarket) {
  const Market market = Paper(3, 2, 1, 0).value().market;
  EXPECT_EQ(market.player_names(),
            (std::vector<std::string>{"p1", "p2", "p3"}));
  EXPECT_EQ(market.arm_names(), (std::vector<std::string>{"a1", "a2"}));
  EXPECT_EQ(market.num_pairs(), 6);
  EXPECT_EQ(market.capacity(1), 1);
  EXPECT_EQ(Paper(2, 1, 2, 0).value().means, (std::vector{1.0, 1.0}));
}

TEST(GeneratorTest, MeansSpanTheUnitIntervalWithNoGapBelowTheFloor) {
  for (const auto& [arms, floor] : std::map<int, double>{
           {2, 0.05}, {5, 0.05}, {20, 0.05}, {21, 0.0475}, {96, 0.01}}) {
    SCOPED_TRACE(arms);
    EXPECT_DOUBLE_EQ(GeneratedGapFloor(arms), floor);
    for (int seed = 0; seed < 40; ++seed) {
      const std::vector<double> means =
          MeansOf(Paper(2, arms, 1 + seed % 2, seed).value(), 1);
      ASSERT_EQ(std::ranges::min(means), 0);
      ASSERT_EQ(std::ranges::max(means), 1);
      ASSERT_GE(std::ranges::min(GapsOf(means)), floor - kRounding);
    }
  }
}

TEST(GeneratorTest, SettingTwoPutsTheLargestGapsAtTheTop) {
  const GeneratedMarket generated = Paper(50, 8, 2, 3).value();
  for (PlayerId player = 0; player < 50; ++player) {
    const std::vector<double> gaps = GapsOf(MeansOf(generated, player));
    for (size_t i = 1; i < gaps.size(); ++i)
      ASSERT_GE(gaps[i], gaps[i - 1] - kRounding);
  }
}

TEST(GeneratorTest, SettingOneSharesTheSlackByAFlatDirichlet) {
  // Each of three shares is above x with probability (1 - x)^2.
  constexpr int kPlayers = 10'000;
  const GeneratedMarket generated = Paper(kPlayers, 4, 1, 5).value();
  for (const double share : {0.1, 0.5, 0.8}) {
    std::vector<double> above(3);
    for (PlayerId player = 0; player < kPlayers; ++player) {
      const std::vector<double> gaps = GapsOf(MeansOf(generated, player));
      for (int i = 0; i < 3; ++i) above[i] += gaps[i] > 0.05 + 0.85 * share;
    }
    for (const double count : above)
      EXPECT_NEAR(count / kPlayers, (1 - share) * (1 - share), 0.02);
  }
}

TEST(GeneratorTest, AllOrdersAreEquallyLikelyOnBothSides) {
  std::map<std::vector<int>, int> of_players;
  std::map<std::vector<int>, int> of_arms;
  for (int seed = 0; seed < 6000; ++seed) {
    const GeneratedMarket generated = Paper(3, 3, 2, seed).value();
    std::vector<int> order = {0, 1, 2};
    std::ranges::sort(order, {}, [&](int arm) { return generated.means[arm]; });
    ++of_players[order];
    ++of_arms[generated.market.Spec().arms[2].ranking];
  }
  for (const auto& counts : {of_players, of_arms}) {
    EXPECT_EQ(counts.size(), 6U);
    for (const auto& [order, count] : counts) EXPECT_NEAR(count, 1000, 100);
  }
}

TEST(GeneratorTest, TheSeedDecidesTheMarket) {
  const GeneratedMarket first = Paper(5, 5, 1, 7).value();
  const GeneratedMarket again = Paper(5, 5, 1, 7).value();
  const GeneratedMarket other = Paper(5, 5, 1, 8).value();
  EXPECT_EQ(first.market, again.market);
  EXPECT_EQ(first.means, again.means);
  EXPECT_NE(first.market, other.market);
  EXPECT_NE(first.means, other.means);
}

// How many different orders the players have, and how many the arms.
std::pair<int, int> DifferentOrders(const Recipe& recipe) {
  const GeneratedMarket made = GenerateMarket(recipe, 1).value();
  std::set<std::vector<double>> of_players;
  std::set<std::vector<PlayerId>> of_arms;
  for (PlayerId player = 0; player < recipe.players; ++player)
    of_players.insert(MeansOf(made, player));
  for (const auto& arm : made.market.Spec().arms) of_arms.insert(arm.ranking);
  return {of_players.size(), of_arms.size()};
}

TEST(GeneratorTest, TheFamiliesShareWhatTheyShould) {
  const auto orders = [](const char* family, std::optional<double> weight) {
    return DifferentOrders(
        {.family = family, .players = 9, .arms = 8, .correlation = weight});
  };
  EXPECT_EQ(orders("global", {}), std::pair(1, 1));
  EXPECT_EQ(orders("serial-dictatorship", {}), std::pair(9, 1));
  EXPECT_EQ(orders("fixed-gap", {}), std::pair(9, 8));
  EXPECT_EQ(orders("correlated", 0), std::pair(9, 8));
  EXPECT_EQ(orders("correlated", 1e6), std::pair(1, 8));
}

TEST(GeneratorTest, TheFamiliesSpaceTheirMeansAsTheyShould) {
  const auto sorted = [](const Recipe& recipe) {
    std::vector<double> means = MeansOf(GenerateMarket(recipe, 2).value(), 0);
    std::ranges::sort(means);
    return means;
  };
  EXPECT_EQ(sorted({.family = "fixed-gap", .players = 3}),
            (std::vector{0.1, 0.5, 0.9}));
  EXPECT_EQ(
      sorted({.family = "global", .players = 3, .gap = 2, .worst_mean = -1}),
      (std::vector{-1.0, 1.0, 3.0}));
  EXPECT_EQ(sorted({.family = "correlated", .players = 1, .arms = 4}),
            (std::vector{0.25, 0.5, 0.75, 1.0}));
  const std::vector<double> gaps =
      GapsOf(sorted({.family = "two-sided", .players = 1, .arms = 500}));
  EXPECT_NEAR(std::ranges::min(gaps), 0.21, 0.01);
  EXPECT_NEAR(std::ranges::max(gaps), 0.99, 0.01);
}

TEST(GeneratorTest, ATwoSidedMarketsRankingsGiveNothingAway) {
  EXPECT_EQ(DifferentOrders({.family = "two-sided", .players = 9}),
            std::pair(9, 1));
}

TEST(GeneratorTest, RefusesBadArguments) {
  EXPECT_TRUE(IsRefusal(CheckRecipe({.family = "globe"}), "choose from paper"));
  EXPECT_TRUE(IsRefusal(CheckRecipe({.players = 2, .gap = 1}), "takes no gap"));
  EXPECT_TRUE(IsRefusal(Paper(3, 3, 0, 0).status(), "1 or 2, not 0"));
  EXPECT_TRUE(IsRefusal(Paper(0, 3, 1, 0).status(), "not 0 and 3"));
  EXPECT_TRUE(IsRefusal(Paper(3, -1, 1, 0).status(), "not 3 and -1"));
  EXPECT_TRUE(IsRefusal(Paper(100'000, 100'000, 1, 0).status(),
                        "10000000000 allowed pairs",
                        absl::StatusCode::kResourceExhausted));
}

}  // namespace
}  // namespace stablemate
