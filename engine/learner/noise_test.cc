// Unbounded rewards whose noise is misstated or unknown, and costs.

#include <cmath>
#include <random>

#include "engine/learner/learner.h"
#include "engine/stats/student_radius.h"
#include "engine/testing/brute_force.h"
#include "engine/testing/random_market.h"
#include "engine/testing/simulator.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

using ::testing::HasSubstr;

constexpr RewardScale kAuto = {.noise_sd_auto = true};

Matching AnswerOf(const TrueMarket& truth, bool two_sided = false) {
  return BruteForce(*truth.market, truth.player_means,
                    truth.arm_scores(two_sided))
      .Optimal(Side::kPlayers);
}

// Gaussian with sd 50, around 100 times the means.
RewardFunction Latencies(const TrueMarket& truth, uint64_t seed) {
  return NoisyRewards(truth, {.noise_sd = 50}, seed);
}

RewardFunction Mapped(RewardFunction rewards, double times, double plus) {
  return
      [=, rewards = std::move(rewards)](Side side, PairId pair, int64_t trial) {
        return times * rewards(side, pair, trial).value() + plus;
      };
}

TEST(NoiseCheckTest, EveryAlgorithmStopsOnceTheRewardsContradictTheScale) {
  const TrueMarket truth{MarketOf(1, {{0}, {0}}), {0.5, 0.5}};
  for (const std::string algorithm : {"certified", "adaptive", "elimination"}) {
    const std::unique_ptr<Learner> learner =
        Learn(truth, {.algorithm = algorithm, .scale = {.noise_sd = 20}},
              Latencies(truth, 1));
    ASSERT_EQ(learner->progress().stop_reason, StopReason::kNoiseConflict);
    const NoiseConflict conflict = learner->progress().noise_conflict.value();
    EXPECT_GT(conflict.observed_sd, 35);
    EXPECT_THAT(conflict.message, HasSubstr("player \"p1\" from arm"));
    EXPECT_TRUE(absl::IsFailedPrecondition(learner->RaiseBudget(1e9)));
  }
}

TEST(NoiseCheckTest, CertifiedWaitsForRepeatsOfEveryPairThatItReliesOn) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    const TrueMarket truth = RandomMarket(seed, SquareShape(4));
    const std::unique_ptr<Learner> learner =
        Learn(truth, {.scale = {.noise_sd = 1e-6}}, ExactRewards(truth));
    EXPECT_EQ(learner->BestMatching(), AnswerOf(truth));
    for (const auto& [claim, sure] : learner->Comparisons()) {
      EXPECT_TRUE(sure);
      EXPECT_GE(learner->EstimateOf(claim.side, claim.better).samples, 3);
      EXPECT_GE(learner->EstimateOf(claim.side, claim.worse).samples, 3);
    }
  }
}

TEST(NoiseCheckTest, ARestatedStudyKeepsItsRewardsAndNothingThatTheyProved) {
  for (uint64_t seed = 0; seed < 40; ++seed) {
    const TrueMarket truth = RandomMarket(seed, SquareShape(3));
    const RewardFunction rewards = Latencies(truth, seed);
    Settings settings{.delta = 0.001, .scale = {.noise_sd = 1}};
    const std::unique_ptr<Learner> learner = Learn(truth, settings, rewards);
    ASSERT_TRUE(learner->progress().noise_conflict);
    for (const Comparison& each : learner->Comparisons())
      EXPECT_FALSE(each.sure);
    EXPECT_FALSE(learner->CanRestateNoise(settings));
    EXPECT_FALSE(learner->CanRestateNoise({.scale = kAuto}));  // Other delta.

    const PairId pair = learner->Comparisons().front().claim.better;
    const Estimate before = learner->EstimateOf(Side::kPlayers, pair);
    settings.scale = seed % 2 == 0 ? kAuto : RewardScale{.noise_sd = 50};
    ASSERT_TRUE(learner->CanRestateNoise(settings));
    learner->Apply(settings.scale);
    learner->Reconsider();
    const Estimate after = learner->EstimateOf(Side::kPlayers, pair);
    EXPECT_EQ(after.samples, before.samples);
    EXPECT_NEAR(after.mean, before.mean, 1e-9);
    ASSERT_TRUE(RunToEnd(*learner, rewards).ok());
    EXPECT_EQ(learner->progress().stop_reason, StopReason::kCertified);
    EXPECT_EQ(learner->BestMatching(), AnswerOf(truth));
    EXPECT_FALSE(learner->CanRestateNoise(settings));
  }
}

TEST(NoiseCheckTest, RewardsFarFromZeroRaiseNoFalseAlarm) {
  const TrueMarket truth{MarketOf(1, {{0}, {0}}), {0.5, 0.55}};
  const std::unique_ptr<Learner> learner =
      Learn(truth, {.delta = 0.001, .scale = {.noise_sd = 50}},
            Mapped(Latencies(truth, 1), 1, 4e10));
  EXPECT_EQ(learner->progress().stop_reason, StopReason::kCertified);
  EXPECT_EQ(learner->BestMatching(), Matching{1});
}

TEST(UnknownNoiseTest, FindsTheAnswerInAnyUnit) {
  for (uint64_t seed = 0; seed < 40; ++seed) {
    const TrueMarket truth = RandomMarket(seed, kIrregularShape);
    const Settings settings{
        .delta = 0.001, .scale = kAuto, .two_sided = seed % 2 == 1};
    const auto learn = [&](double times) {
      return Learn(truth, settings, Mapped(Latencies(truth, seed), times, 0));
    };
    const std::unique_ptr<Learner> learner = learn(1);
    EXPECT_EQ(learner->progress().stop_reason, StopReason::kCertified);
    EXPECT_EQ(learner->BestMatching(), AnswerOf(truth, settings.two_sided));
    for (const double times : {0x1p-100, 0x1p100})
      EXPECT_EQ(learn(times)->progress(), learner->progress()) << seed;
  }
}

TEST(UnknownNoiseTest, SettlesConstantRewardsButNeverTheirTie) {
  const auto status = [](double first, double second) {
    const TrueMarket truth{MarketOf(1, {{0}, {0}, {0}}), {first, second, -1}};
    return Learn(truth, {.scale = kAuto, .max_matchings = 20'000},
                 ExactRewards(truth))
        ->progress()
        .stop_reason;
  };
  EXPECT_EQ(status(0.1, 0.1001), StopReason::kCertified);
  EXPECT_EQ(status(0.1, 0.1), StopReason::kBudgetSpent);
  EXPECT_EQ(status(0, 0), StopReason::kBudgetSpent);
}

TEST(UnknownNoiseTest, EqualRewardsDoNotHideAValueOfOneTrialInFifty) {
  const TrueMarket truth{MarketOf(1, {{0}, {0}}), {0, 0.02}};
  int wrong = 0;
  for (uint64_t seed = 0; seed < 100; ++seed) {
    const RewardFunction coins = NoisyRewards(truth, {}, seed);
    const auto rewards = [&coins](Side side, PairId pair, int64_t trial) {
      return pair == 0 ? 1 : 1000 * coins(side, pair, trial).value();
    };
    wrong +=
        Learn(truth, {.scale = kAuto}, rewards)->BestMatching() != Matching{1};
  }
  EXPECT_LT(wrong, 10);
}

TEST(UnknownNoiseTest, TheIntervalEndsWhereTheMartingaleReachesItsLevel) {
  const Tally tally{20, 60, 7};
  const double d = StudentRadius(tally, 5);
  const double v = tally.squares + 20 * d * d;
  const double s = 20 * d;
  EXPECT_NEAR(std::log(0.1 / 20.1) / 2 + 10 * std::log(v / (v - s * s / 20.1)),
              5, 1e-6);
  EXPECT_EQ(StudentRadius({2, 6, 1}, 5), INFINITY);
  EXPECT_EQ(StudentRadius({100, 300, 0}, 5), INFINITY);
}

TEST(UnknownNoiseTest, TheIntervalEverMissesNoMoreOftenThanItSays) {
  std::mt19937_64 random(1);
  std::normal_distribution reward(3.0, 0.01);
  int missed = 0;
  for (int run = 0; run < 4000; ++run) {
    Tally tally;
    do {
      tally.Add(reward(random), /*bounded=*/false);
    } while (tally.count < 200 &&
             std::abs(tally.mean() - 3) < StudentRadius(tally, std::log(5)));
    missed += tally.count < 200;
  }
  EXPECT_LT(missed, 4000 / 5);
  EXPECT_GT(missed, 4000 / 20);
}

TEST(MinimizeTest, CostsGiveTheRunOfTheirNegatives) {
  const TrueMarket truth = RandomMarket(3, SquareShape(4));
  for (const RewardScale& scale :
       {RewardScale{-2, 2}, {.noise_sd = 2}, kAuto}) {
    const RewardFunction rewards = NoisyRewards(truth, scale, 1);
    Settings settings{.scale = scale, .two_sided = true};
    const std::unique_ptr<Learner> gains = Learn(truth, settings, rewards);
    settings.scale.minimize = true;
    const std::unique_ptr<Learner> costs =
        Learn(truth, settings, Mapped(rewards, -1, 0));
    EXPECT_EQ(costs->Snapshot(), gains->Snapshot());
    const PairId pair = gains->BestMatching().front();
    const Estimate gain = gains->EstimateOf(Side::kArms, pair);
    const Estimate cost = costs->EstimateOf(Side::kArms, pair);
    EXPECT_DOUBLE_EQ(cost.mean, -gain.mean);
    EXPECT_DOUBLE_EQ(cost.low, -gain.high);
    EXPECT_DOUBLE_EQ(cost.high, -gain.low);
  }
}

}  // namespace
}  // namespace stablemate
