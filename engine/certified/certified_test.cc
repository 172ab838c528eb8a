#include <algorithm>
#include <random>
#include <vector>

#include "engine/learner/learner.h"
#include "engine/testing/brute_force.h"
#include "engine/testing/random_market.h"
#include "engine/testing/simulator.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

TEST(CertifiedTest, ATieThatDecidesNothingDoesNotHoldItUp) {
  const TrueMarket truth{MarketOf(1, {{0}, {0}, {0}}), {0.3, 0.9, 0.3}};
  const std::unique_ptr<Learner> learner =
      LearnQuickly(truth, {.max_matchings = 1000}, 1);
  EXPECT_EQ(learner->progress().stop_reason, StopReason::kCertified);
  EXPECT_EQ(learner->BestMatching(), Matching{1});
  EXPECT_EQ(learner->progress().open_comparisons, 0);
}

TEST(CertifiedTest, WithAChainItGoesOnAsARestoredLearnerWould) {
  int chains = 0;
  for (uint64_t seed = 0; seed < 30; ++seed) {
    const TrueMarket truth = RandomMarket(seed, SquareShape(4));
    HistorySet history{"log"};
    for (PairId pair = 0; const double mean : truth.player_means) {
      history.rewards.pairs.push_back(pair++);
      history.rewards.tallies.players.push_back({60, 60 * mean, 60 * mean});
    }
    const auto learner = Learner::Create(truth.market, {}, history).value();
    chains += learner->strategy_state().Reals("chain_money").empty() ? 0 : 1;
    const RewardFunction rewards = NoisyRewards(truth, {}, seed);
    while (learner->Ask() != nullptr) {
      const auto restored =
          Learner::Restore(truth.market, {}, learner->Snapshot()).value();
      const Rewards answer = AnswerBatch(*learner, rewards);
      ASSERT_TRUE(learner->Tell(answer).ok() && restored->Tell(answer).ok());
      ASSERT_TRUE(learner->Snapshot() == restored->Snapshot()) << seed;
    }
  }
  EXPECT_GT(chains, 10);
}

TEST(CertifiedTest, NeedsNoTrialWhereNoPreferenceMatters) {
  const std::unique_ptr<Learner> learner =
      Learner::Create(MarketOf(2, {{1, 0}}), {}).value();
  EXPECT_EQ(learner->progress().stop_reason, StopReason::kCertified);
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
    ASSERT_EQ(learner->progress().stop_reason, StopReason::kCertified) << seed;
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
  ASSERT_EQ(learner->progress().stop_reason, StopReason::kBudgetSpent);
  EXPECT_EQ(learner->progress().open_comparisons, 1);
  EXPECT_GT(learner->progress().estimated_matchings_left, 0);
  for (const Comparison& comparison : learner->Comparisons())
    EXPECT_EQ(comparison.sure, comparison.claim.worse == 2);

  settings.tolerance = learner->progress().suggested_tolerance.value();
  EXPECT_LE(settings.tolerance, 0.1);
  for (uint64_t seed = 0; seed < 20; ++seed)
    EXPECT_EQ(LearnQuickly(truth, settings, seed)->progress().stop_reason,
              StopReason::kCertified);
}

TEST(CertifiedTest, EvenATinyBudgetSuggestsAToleranceThatWorks) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    const TrueMarket truth = RandomMarket(seed, SquareShape(6));
    Settings settings{.max_matchings = 12};
    settings.tolerance = LearnQuickly(truth, settings, seed)
                             ->progress()
                             .suggested_tolerance.value();
    EXPECT_EQ(LearnQuickly(truth, settings, seed)->progress().stop_reason,
              StopReason::kCertified);
  }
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
  EXPECT_EQ(learner->progress().stop_reason, StopReason::kCertified);
  EXPECT_EQ(learner->BestMatching(), Matching{1});
}

}  // namespace
}  // namespace stablemate
