#include <algorithm>
#include <iostream>
#include <random>
#include <vector>

#include "engine/learner.h"
#include "engine/testing/brute_force.h"
#include "engine/testing/random_market.h"
#include "engine/testing/simulator.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

constexpr double kHardDelta = 0.3;
constexpr int kRuns = 2000;

// Draws each batch's Bernoulli sums whole, so long runs are quick.
std::unique_ptr<Learner> LearnQuickly(const TrueMarket& truth,
                                      const Settings& settings, uint64_t seed) {
  std::mt19937_64 random(seed);
  std::unique_ptr<Learner> learner =
      Learner::Create(truth.market, settings).value();
  while (const Batch* batch = learner->Ask()) {
    Tallies tallies;
    for (size_t entry = 0; entry < batch->pairs.size(); ++entry) {
      const auto draw = [&](const std::vector<double>& means) {
        const auto sum = static_cast<double>(std::binomial_distribution(
            batch->trials(entry), means[batch->pairs[entry]])(random));
        return Tally{batch->trials(entry), sum, sum};
      };
      tallies.players.push_back(draw(truth.player_means));
      if (settings.two_sided) tallies.arms.push_back(draw(truth.arm_means));
    }
    EXPECT_TRUE(learner->TellTallies(tallies).ok());
  }
  return learner;
}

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

class HardMarketTest : public ::testing::TestWithParam<HardMarket> {};

TEST_P(HardMarketTest, IsWrongLessOftenThanDelta) {
  const auto& [name, truth, two_sided] = GetParam();
  const Matching answer =
      BruteForce(*truth.market, truth.player_means, truth.arm_scores(two_sided))
          .Optimal(Side::kPlayers);
  // The budget lets every run finish, so none is right only by giving up.
  const Settings settings{.delta = kHardDelta,
                          .max_matchings = 10'000'000'000,
                          .two_sided = two_sided,
                          .batch_growth = 0.15};
  int wrong = 0;
  for (int seed = 0; seed < kRuns; ++seed) {
    const std::unique_ptr<Learner> learner =
        LearnQuickly(truth, settings, seed);
    ASSERT_EQ(learner->progress().status, StudyStatus::kCertified);
    wrong += learner->BestMatching() != answer;
  }
  std::cout << name << ": wrong in " << wrong << " of " << kRuns << " runs\n";
  EXPECT_LT(wrong, kHardDelta * kRuns);
}

INSTANTIATE_TEST_SUITE_P(Certified, HardMarketTest,
                         ::testing::ValuesIn(HardMarkets()),
                         [](const auto& test) { return test.param.name; });

TEST(CertifiedTest, ATieThatDecidesNothingDoesNotHoldItUp) {
  const TrueMarket truth{MarketOf(1, {{0}, {0}, {0}}), {0.3, 0.9, 0.3}};
  const std::unique_ptr<Learner> learner =
      LearnQuickly(truth, {.max_matchings = 1000}, 1);
  EXPECT_EQ(learner->progress().status, StudyStatus::kCertified);
  EXPECT_EQ(learner->BestMatching(), Matching{1});
  EXPECT_EQ(learner->progress().open_comparisons, 0);
}

TEST(CertifiedTest, NeedsNoTrialWhereNoPreferenceMatters) {
  const std::unique_ptr<Learner> learner =
      Learner::Create(MarketOf(2, {{1, 0}}), {}).value();
  EXPECT_EQ(learner->progress().status, StudyStatus::kCertified);
  EXPECT_EQ(learner->BestMatching(), (Matching{kNoPair, 1}));
}

TEST(CertifiedTest, AToleranceEndsTiesAndLeavesNoOneMuchToGain) {
  constexpr double kTolerance = 0.1;
  for (uint64_t seed = 0; seed < 150; ++seed) {
    TrueMarket truth = RandomMarket(seed, kIrregularShape);
    std::mt19937_64 random(seed);
    for (std::vector<double>* means : {&truth.player_means, &truth.arm_means}) {
      for (double& mean : *means) mean = 0.25 * RandomInt(random, 0, 4);
    }
    const bool two_sided = seed % 2 == 1;
    const std::unique_ptr<Learner> learner =
        LearnQuickly(truth,
                     {.delta = 0.001,
                      .tolerance = kTolerance,
                      .max_matchings = 100'000,
                      .two_sided = two_sided},
                     seed);
    ASSERT_EQ(learner->progress().status, StudyStatus::kCertified) << seed;
    const Matching matching = learner->BestMatching();
    for (const PairId held : matching) {
      if (held == kNoPair) continue;
      truth.player_means[held] += kTolerance;
      truth.arm_means[held] += 2 * kTolerance;
    }
    EXPECT_TRUE(BruteForce(*truth.market, truth.player_means,
                           truth.arm_scores(two_sided))
                    .Blocking(matching)
                    .empty())
        << seed;
  }
}

TEST(CertifiedTest, AfterATieItNamesTheOpenComparisonAndAToleranceThatWorks) {
  const TrueMarket truth{MarketOf(1, {{0}, {0}, {0}}), {0.6, 0.6, 0.1}};
  Settings settings{.delta = 0.001, .max_matchings = 20'000};
  const std::unique_ptr<Learner> learner = LearnQuickly(truth, settings, 1);
  ASSERT_EQ(learner->progress().status, StudyStatus::kBudgetExhausted);
  EXPECT_EQ(learner->progress().open_comparisons, 1);
  EXPECT_GT(learner->progress().estimated_matchings_left, 0);
  for (const Comparison& comparison : learner->Comparisons())
    EXPECT_EQ(comparison.sure, comparison.claim.worse == 2);

  settings.tolerance = learner->progress().suggested_tolerance.value();
  EXPECT_LE(settings.tolerance, 0.1);
  for (uint64_t seed = 0; seed < 20; ++seed)
    EXPECT_EQ(LearnQuickly(truth, settings, seed)->progress().status,
              StudyStatus::kCertified);
}

TEST(CertifiedTest, FasterGrowthTakesFewerBatches) {
  const TrueMarket truth{MarketOf(1, {{0}, {0}}), {0.5, 0.52}};
  const auto batches = [&](double growth) {
    return LearnQuickly(truth, {.batch_growth = growth}, 1)->progress().batches;
  };
  EXPECT_LT(batches(1), 25);
  EXPECT_GT(batches(0.02), 100);
}

TEST(CertifiedTest, CopesWithHugeRewards) {
  const TrueMarket truth{MarketOf(1, {{0}, {0}}), {-1e9, 1e9}};
  const std::unique_ptr<Learner> learner =
      Learn(truth, {.scale = {.noise_sd = 1}, .max_matchings = 100},
            ExactRewards(truth));
  EXPECT_EQ(learner->progress().status, StudyStatus::kCertified);
  EXPECT_EQ(learner->BestMatching(), Matching{1});
}

}  // namespace
}  // namespace stablemate
