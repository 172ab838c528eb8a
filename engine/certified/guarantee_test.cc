// The whole learner, on markets that are built to make it err.

#include <iostream>
#include <vector>

#include "engine/learner.h"
#include "engine/testing/brute_force.h"
#include "engine/testing/random_market.h"
#include "engine/testing/simulator.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

struct HardMarket {
  const char* name;
  TrueMarket truth;
  bool two_sided = false;
};

std::vector<HardMarket> HardMarkets() {
  constexpr double kNear = 0.502;
  const std::shared_ptr<const Market> crossed = MarketOf(2, {{1, 0}, {0, 1}});
  return {
      {"OneNearTie", {MarketOf(1, {{0}, {0}}), {kNear, 0.5}}},
      {"ManyNearTies",
       {MarketOf(1, {{0}, {0}, {0}, {0}, {0}}), {0.5, 0.5, kNear, 0.5, 0.5}}},
      {"NearTieOfRareRewards", {MarketOf(1, {{0}, {0}}), {0.02, 0.0205}}},
      // Both matchings are stable, so only the cycle condition tells them
      // apart.
      {"NearTiesOnACycle", {crossed, {kNear, 0.5, 0.5, kNear}}},
      // The paper's Example 1, in which the third player's choice decides for
      // the others.
      {"ExampleOne",
       {MarketOf(3, {{1, 2, 0}, {0, 1, 2}, {2, 0, 1}}),
        {0.9, 0.5, 0.1, 0.5, 0.9, 0.1, 0.5, 0.1, kNear}}},
      {"NearTieOfAnArm",
       {crossed, {0.9, 0.1, 0.9, 0.1}, {kNear, 0.5, 0.5, 0.5}},
       true},
  };
}

class HardMarketTest : public ::testing::TestWithParam<HardMarket> {
 protected:
  // Returns the number of runs that were certified, rightly or not.
  static int ExpectFewWrong(Settings settings, int runs,
                            const NoiseFunction& noise = nullptr) {
    const auto& [name, truth, two_sided] = GetParam();
    const Matching answer = BruteForce(*truth.market, truth.player_means,
                                       truth.arm_scores(two_sided))
                                .Optimal(Side::kPlayers);
    // The budget lets every run finish, so none is right only by giving up.
    settings.max_matchings = 10'000'000'000;
    settings.two_sided = two_sided;
    settings.batch_growth = 0.15;
    int certified = 0;
    int wrong = 0;
    for (int seed = 0; seed < runs; ++seed) {
      const std::unique_ptr<Learner> learner =
          LearnQuickly(truth, settings, seed, noise);
      if (learner->progress().noise_conflict) continue;
      EXPECT_EQ(learner->progress().status, StudyStatus::kCertified);
      ++certified;
      wrong += learner->BestMatching() != answer;
    }
    std::cout << name << ": of " << runs << " runs, " << certified
              << " certified and " << wrong << " wrong\n";
    EXPECT_LT(wrong, settings.delta * runs);
    return certified;
  }

  static NoiseFunction Everywhere(double sd) {
    return [sd](PairId) { return sd; };
  }
};

TEST_P(HardMarketTest, IsWrongLessOftenThanDelta) {
  EXPECT_EQ(ExpectFewWrong({.delta = 0.3}, 2000), 2000);
}

TEST_P(HardMarketTest, SoItIsWithUnknownNoise) {
  const Settings settings{.delta = 0.3, .scale = {.noise_sd_auto = true}};
  EXPECT_EQ(ExpectFewWrong(settings, 1000, Everywhere(0.1)), 1000);
  const auto uneven = [](PairId pair) { return pair % 2 == 0 ? 0.2 : 0.002; };
  EXPECT_EQ(ExpectFewWrong(settings, 1000, uneven), 1000);
}

TEST_P(HardMarketTest, ATrueNoiseSdIsSeldomContradicted) {
  EXPECT_GT(ExpectFewWrong({.scale = {.noise_sd = 0.1}}, 1000, Everywhere(0.1)),
            990);
}

TEST_P(HardMarketTest, ANoiseSdThatIsTooSmallIsSeldomCertifiedAndWrong) {
  for (const double times : {2, 10, 100})
    ExpectFewWrong({.scale = {.noise_sd = 0.1 / times}}, 1000, Everywhere(0.1));
}

TEST_P(HardMarketTest, NorIsOneThatIsTooSmallForSomePairsOnly) {
  ExpectFewWrong({.scale = {.noise_sd = 0.001}}, 1000,
                 [](PairId pair) { return pair % 2 == 0 ? 0.01 : 0.001; });
}

INSTANTIATE_TEST_SUITE_P(Certified, HardMarketTest,
                         ::testing::ValuesIn(HardMarkets()),
                         [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace stablemate
