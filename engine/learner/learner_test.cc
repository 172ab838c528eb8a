// What every algorithm must do. Facts about one algorithm are tested beside it.

#include "engine/learner/learner.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/algorithm/algorithm.h"
#include "engine/market/cover.h"
#include "engine/testing/brute_force.h"
#include "engine/testing/random_market.h"
#include "engine/testing/refusal.h"
#include "engine/testing/simulator.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

// Every algorithm of the table has to pass these tests.
std::vector<std::string> EveryAlgorithm() {
  std::vector<std::string> names;
  for (const Algorithm& each : Algorithms()) names.push_back(each.name);
  return names;
}

constexpr RewardScale kGaussian = {.noise_sd = 0.5};

// The paper's Example 1. Player i with arm j is pair 3 i + j.
TrueMarket ExampleOne() {
  return {MarketOf(3, {{1, 2, 0}, {0, 1, 2}, {2, 0, 1}}),
          {0.9, 0.5, 0.1, 0.5, 0.9, 0.1, 0.5, 0.1, 0.9},
          {0.1, 0.9, 0.5, 0.9, 0.5, 0.1, 0.5, 0.1, 0.9}};
}
Matching ExampleOneAnswer() { return {0, 4, 8}; }

// Loses about one reward in five.
RewardFunction Lossy(const RewardFunction& rewards) {
  return [rewards](Side side, PairId pair, int64_t trial) {
    return (trial + pair) % 5 == 0 ? std::nullopt : rewards(side, pair, trial);
  };
}

void CheckRealisable(const Market& market, const Batch& batch) {
  ASSERT_EQ(batch.counts.size(), batch.pairs.size());
  ASSERT_EQ(std::ranges::adjacent_find(batch.pairs, std::greater_equal()),
            batch.pairs.end());
  ASSERT_GT(batch.matchings(), 0);
  for (size_t entry = 0; entry < batch.pairs.size(); ++entry) {
    ASSERT_TRUE(market.has_seat(batch.pairs[entry]));
    ASSERT_GT(batch.trials(entry), 0);
  }
  const Cover cover = MinimumCover(market, batch.pairs, batch.counts);
  ASSERT_EQ(std::ssize(cover), batch.cover_size);
  for (const std::vector<PairId>& matching : cover)
    ASSERT_TRUE(IsMatching(market, matching));
}

void CheckCertified(const Learner& learner, const TrueMarket& truth) {
  const auto arm_scores = truth.arm_scores(learner.settings().two_sided);
  ASSERT_EQ(learner.progress().stop_reason, StopReason::kCertified);
  ASSERT_EQ(learner.BestMatching(),
            BruteForce(*truth.market, truth.player_means, arm_scores)
                .Optimal(Side::kPlayers));
  const Preferences preferences(*truth.market, truth.player_means, arm_scores);
  for (const auto& [claim, sure] : learner.Comparisons()) {
    ASSERT_TRUE(sure);
    ASSERT_TRUE(claim.side == Side::kPlayers
                    ? preferences.PlayerPrefers(claim.better, claim.worse)
                    : preferences.ArmPrefers(claim.better, claim.worse));
  }
}

struct Study {
  TrueMarket truth;
  Settings settings;
  RewardFunction rewards;

  std::unique_ptr<Learner> Start() const {
    return Learner::Create(truth.market, settings).value();
  }
  std::unique_ptr<Learner> Run() const {
    return Learn(truth, settings, rewards);
  }
};

class LearnerTest : public ::testing::TestWithParam<std::string> {
 protected:
  // Delta is so small that a wrong answer in the whole suite points to a bug.
  static Study StudyOf(const TrueMarket& truth, RewardScale scale = {},
                       int seed = 0) {
    Settings settings{.algorithm = GetParam(), .delta = 1e-5, .scale = scale};
    if (GetParam() == "naive") settings.min_gap = 0.16 * scale.unit();
    if (GetParam() == "budgeted") settings.batch_growth = 0.2;
    return {truth, settings, NoisyRewards(truth, scale, seed)};
  }

  // Every 12 seeds go through all mixes of sides, noise and shape.
  static Study RandomStudy(int seed) {
    Study study = StudyOf(
        RandomMarket(seed, seed % 3 == 0 ? SquareShape(3) : kIrregularShape),
        seed % 4 < 2 ? RewardScale{} : kGaussian, seed);
    study.settings.two_sided = seed % 2 == 1;
    return study;
  }
};

TEST_P(LearnerTest, EscapesTheTrapOfExampleOne) {
  // The third player starts out believing in the first arm, which no stable
  // matching would ever let it try again.
  constexpr PairId kOverrated = 6;
  constexpr PairId kUnderrated = 8;
  Study study = StudyOf(ExampleOne());
  study.rewards = [fair = study.rewards](Side side, PairId pair,
                                         int64_t trial) {
    if (trial < 3 && pair == kOverrated) return std::optional(1.0);
    if (trial < 3 && pair == kUnderrated) return std::optional(0.0);
    return fair(side, pair, trial);
  };
  const auto learner = study.Run();
  CheckCertified(*learner, study.truth);
  EXPECT_EQ(learner->BestMatching(), ExampleOneAnswer());
}

TEST_P(LearnerTest, AgreesWithBruteForce) {
  for (int seed = 0; seed < 120; ++seed) {
    const Study study = RandomStudy(seed);
    ASSERT_NO_FATAL_FAILURE(CheckCertified(*study.Run(), study.truth))
        << "seed " << seed;
  }
}

TEST_P(LearnerTest, AsksNothingOfAMarketWithoutSeats) {
  const auto learner =
      StudyOf({MarketOf(2, {{0, 1}}, {0}), {0.2, 0.8}}).Start();
  EXPECT_EQ(learner->Ask(), nullptr);
  EXPECT_EQ(learner->progress().stop_reason, StopReason::kCertified);
  EXPECT_EQ(learner->BestMatching(), (Matching{kNoPair, kNoPair}));
}

TEST_P(LearnerTest, BatchesAreRealisableWithinLimitsAndCounted) {
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Study study = RandomStudy(seed);
    const int64_t budget = study.settings.max_matchings = 1 + seed * seed / 2;
    const int64_t cap = study.settings.max_batch_matchings = seed % 5 * 2;
    if (seed % 7 < 3) study.rewards = Lossy(study.rewards);
    const auto learner = study.Start();
    Progress spent;
    std::vector<int64_t> asked(study.truth.market->num_pairs());
    while (const Batch* batch = learner->Ask()) {
      ASSERT_NO_FATAL_FAILURE(CheckRealisable(learner->market(), *batch));
      ASSERT_LE(batch->matchings(), cap == 0 ? budget : cap);
      for (size_t entry = 0; entry < batch->pairs.size(); ++entry) {
        const PairId pair = batch->pairs[entry];
        ASSERT_EQ(learner->asked_before(pair), asked[pair]);
        asked[pair] += batch->trials(entry);
      }
      const Rewards answer = AnswerBatch(*learner, study.rewards);
      const int64_t missing = std::ranges::count(answer.missing, true);
      spent.batches += 1;
      spent.matchings += batch->matchings();
      spent.rewards += batch->total_trials() - missing;
      spent.missing_rewards += missing;
      ASSERT_EQ(learner->Tell(answer), absl::OkStatus());
    }
    EXPECT_LE(spent.matchings, budget);
    EXPECT_EQ(learner->progress().matchings, spent.matchings);
    EXPECT_EQ(learner->progress().batches, spent.batches);
    EXPECT_EQ(learner->progress().rewards, spent.rewards);
    EXPECT_EQ(learner->progress().missing_rewards, spent.missing_rewards);
  }
}

TEST_P(LearnerTest, ATieThatDecidesTheAnswerEndsAtTheBudget) {
  const TrueMarket kTies[] = {
      {MarketOf(1, {{0}, {0}}), {0.5, 0.5}, {0.2, 0.8}},  // A player's.
      {MarketOf(2, {{0, 1}}), {0.2, 0.8}, {0.5, 0.5}},    // An arm's.
  };
  for (const TrueMarket& truth : kTies) {
    Study study = StudyOf(truth);
    study.settings.two_sided = truth.market->num_arms() == 1;
    study.settings.max_matchings = 5001;
    if (study.settings.min_gap) study.settings.min_gap = 1e-9;
    const auto learner = study.Run();
    EXPECT_EQ(learner->progress().stop_reason, StopReason::kBudgetSpent);
    EXPECT_GE(learner->progress().matchings, 5000);
    EXPECT_LE(learner->progress().matchings, 5001);
    EXPECT_NE(std::ranges::max(learner->BestMatching()), kNoPair);
    EXPECT_FALSE(
        std::ranges::all_of(learner->Comparisons(), &Comparison::sure));
  }
}

TEST_P(LearnerTest, RaisingTheBudgetResumes) {
  for (const bool lossy : {false, true}) {
    Study study = StudyOf(ExampleOne());
    study.settings.max_matchings = 1;
    if (lossy) study.rewards = Lossy(study.rewards);
    const auto learner = study.Run();
    ASSERT_EQ(learner->progress().stop_reason, StopReason::kBudgetSpent);
    for (int64_t budget = 2; budget < 1'000'000; budget *= 2) {
      const int64_t spent = learner->progress().matchings;
      ASSERT_EQ(learner->RaiseBudget(budget), absl::OkStatus());
      ASSERT_EQ(learner->progress().matchings, spent);
      ASSERT_EQ(RunToEnd(*learner, study.rewards), absl::OkStatus());
      ASSERT_LE(learner->progress().matchings, budget);
    }
    CheckCertified(*learner, study.truth);
  }
}

TEST_P(LearnerTest, ABadBudgetChangesNothing) {
  const Study study = StudyOf(ExampleOne());
  const auto learner = study.Start();
  EXPECT_TRUE(IsRefusal(learner->RaiseBudget(5), "cannot be lowered"));
  EXPECT_TRUE(IsRefusal(learner->RaiseBudget(INT64_MAX), "max matchings"));
  EXPECT_EQ(learner->settings(), study.settings);
}

TEST_P(LearnerTest, RestoringBeforeEveryBatchEqualsAnUnbrokenRun) {
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    Study study = RandomStudy(seed);
    study.settings.max_matchings = 40;
    if (seed % 5 < 2) study.rewards = Lossy(study.rewards);
    if (seed % 5 % 2 == 0) study.settings.max_batch_matchings = 2;
    const auto unbroken = study.Start();
    auto restored = study.Start();
    while (true) {
      restored = Learner::Restore(study.truth.market, restored->settings(),
                                  restored->Snapshot())
                     .value();
      ASSERT_EQ(restored->Snapshot(), unbroken->Snapshot());
      ASSERT_EQ(restored->BestMatching(), unbroken->BestMatching());
      if (unbroken->progress().certified()) break;
      for (Learner* learner : {unbroken.get(), restored.get()}) {
        ASSERT_EQ(
            learner->Ask() == nullptr
                ? learner->RaiseBudget(4 * learner->settings().max_matchings)
                : learner->Tell(AnswerBatch(*learner, study.rewards)),
            absl::OkStatus());
      }
    }
    CheckCertified(*restored, study.truth);
  }
}

TEST_P(LearnerTest, AsksAgainForMissingRewards) {
  const auto learner = StudyOf(ExampleOne()).Start();
  const Batch first = *learner->Ask();
  const RewardFunction none = [](Side, PairId, int64_t) {
    return std::nullopt;
  };
  ASSERT_EQ(learner->Tell(AnswerBatch(*learner, none)), absl::OkStatus());
  EXPECT_EQ(learner->progress().rewards, 0);
  EXPECT_EQ(learner->progress().missing_rewards, first.total_trials());
  ASSERT_NE(learner->Ask(), nullptr);
  EXPECT_TRUE(std::ranges::includes(learner->Ask()->pairs, first.pairs));
}

TEST_P(LearnerTest, AMissingRewardIsNeverAZero) {
  // Read as zeros, the gaps would put the best pairs below the second best.
  Study study = StudyOf(ExampleOne());
  study.settings.two_sided = true;
  study.rewards = [exact = ExactRewards(study.truth)](Side side, PairId pair,
                                                      int64_t trial) {
    const bool lost = pair % 4 == 0 && trial % 3 != 2;
    return lost ? std::nullopt : exact(side, pair, trial);
  };
  const auto learner = study.Run();
  CheckCertified(*learner, study.truth);
  for (const PairId pair : ExampleOneAnswer()) {
    const Estimate estimate = learner->EstimateOf(Side::kPlayers, pair);
    EXPECT_EQ(estimate.samples, learner->asked_before(pair) / 3);
    EXPECT_NEAR(estimate.mean, 0.9, 1e-9);
    EXPECT_NEAR(learner->EstimateOf(Side::kArms, pair).mean,
                study.truth.arm_means[pair], 1e-9);
  }
}

TEST_P(LearnerTest, APairThatNeverAnswersEndsAtTheBudget) {
  Study study = StudyOf(ExampleOne());
  study.settings.max_matchings = 3000;
  study.rewards = [fair = study.rewards](Side side, PairId pair,
                                         int64_t trial) {
    return pair == 6 ? std::nullopt : fair(side, pair, trial);
  };
  const auto learner = study.Run();
  EXPECT_EQ(learner->progress().stop_reason, StopReason::kBudgetSpent);
  EXPECT_EQ(learner->EstimateOf(Side::kPlayers, 6).samples, 0);
}

TEST_P(LearnerTest, ARefusedTellChangesNothing) {
  const struct {
    const char* cause;
    void (*spoil)(Rewards&);
  } kCases[] = {
      {"the reward is NaN", [](auto& r) { r.players.back() = NAN; }},
      {"the reward is NaN", [](auto& r) { r.arms.back() = NAN; }},
      {"1.5 is outside", [](auto& r) { r.players.back() = 1.5; }},
      {"-inf is outside", [](auto& r) { r.arms.back() = -INFINITY; }},
      {"player \"p1\" with arm \"a", [](auto& r) { r.players[0] = -1; }},
      {"number of rewards", [](auto& r) { r.players.pop_back(); }},
      {"number of rewards", [](auto& r) { r.arms.push_back(0); }},
      {"number of rewards", [](auto& r) { r.arms.clear(); }},
      {"number of rewards",
       [](auto& r) { r.missing.resize(r.arms.size() + 1); }},
  };
  Study study = StudyOf(ExampleOne());
  study.settings.two_sided = true;
  const auto learner = study.Start();
  const LearnerState before = learner->Snapshot();
  for (const auto& [cause, spoil] : kCases) {
    Rewards rewards = AnswerBatch(*learner, study.rewards);
    spoil(rewards);
    EXPECT_TRUE(IsRefusal(learner->Tell(rewards), cause));
    EXPECT_EQ(learner->Snapshot(), before) << cause;
  }
  EXPECT_TRUE(IsRefusal(learner->TellTallies({}), "number of rewards"));
  ASSERT_EQ(RunToEnd(*learner, study.rewards), absl::OkStatus());
  EXPECT_TRUE(IsRefusal(learner->Tell({}), "has stopped",
                        absl::StatusCode::kFailedPrecondition));
  EXPECT_EQ(learner->Snapshot(), study.Run()->Snapshot());
}

TEST_P(LearnerTest, UserUnitsChangeOnlyTheEstimates) {
  // Both units are 16, a power of two, so that scaling rounds nothing.
  for (const RewardScale& scale : {RewardScale{-4, 12}, {.noise_sd = 8}}) {
    const TrueMarket truth = ExampleOne();
    const auto plain =
        StudyOf(truth, scale.bounded() ? RewardScale{} : kGaussian).Run();
    const auto scaled = StudyOf(truth, scale).Run();
    CheckCertified(*scaled, truth);
    EXPECT_EQ(scaled->progress().matchings, plain->progress().matchings);
    const double origin = scale.bounded() ? -4 : 0;
    for (const PairId pair : ExampleOneAnswer()) {
      const Estimate unit = plain->EstimateOf(Side::kPlayers, pair);
      const Estimate user = scaled->EstimateOf(Side::kPlayers, pair);
      EXPECT_EQ(user.samples, unit.samples);
      EXPECT_DOUBLE_EQ(user.mean, origin + 16 * unit.mean);
      EXPECT_DOUBLE_EQ(user.low, origin + 16 * unit.low);
      EXPECT_DOUBLE_EQ(user.high, origin + 16 * unit.high);
      EXPECT_LT(unit.low, truth.player_means[pair]);
      EXPECT_GT(unit.high, truth.player_means[pair]);
      EXPECT_EQ(scaled->EstimateOf(Side::kArms, pair).samples, 0);
    }
  }
}

TEST_P(LearnerTest, RunningAheadGivesTheStateOfTellingEachBatch) {
  int64_t batches_ahead = 0;
  for (uint64_t seed = 0; seed < 40; ++seed) {
    const TrueMarket truth = RandomMarket(seed, kIrregularShape);
    Settings settings{.algorithm = GetParam(),
                      .max_matchings = seed % 2 == 0 ? 100'000 : 900,
                      .max_batch_matchings = static_cast<int64_t>(seed % 5)};
    if (GetParam() == "naive") settings.min_gap = 0.16;
    const RewardFunction rewards = NoisyRewards(truth, {}, seed);
    const auto draw = [&](std::span<const PairId> pairs, int64_t trials,
                          LearnerState& state) {
      for (const PairId pair : pairs) {
        for (int64_t i = 0; i < trials; ++i) {
          state.tallies.players[pair].Add(
              rewards(Side::kPlayers, pair, state.asked[pair]++).value(),
              /*bounded=*/true);
        }
      }
    };
    const auto ahead = Learner::Create(truth.market, settings).value();
    for (int64_t limit = 100; ahead->Ask() != nullptr; limit += 100) {
      batches_ahead -= ahead->progress().batches;
      ahead->RunAhead(limit, draw);
      batches_ahead += ahead->progress().batches;
      if (ahead->Ask() == nullptr) break;
      ASSERT_TRUE(ahead->Tell(AnswerBatch(*ahead, rewards)).ok());
    }
    ASSERT_TRUE(ahead->Snapshot() ==
                Learn(truth, settings, rewards)->Snapshot())
        << seed;
  }
  EXPECT_EQ(batches_ahead > 0, FindAlgorithm(GetParam()).value()->has_rounds);
}

INSTANTIATE_TEST_SUITE_P(Every, LearnerTest,
                         ::testing::ValuesIn(EveryAlgorithm()),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace stablemate
