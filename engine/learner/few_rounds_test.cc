// The model at work: in `budgeted`, in a prior, in confidence and in forecasts.

#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>
#include <memory>
#include <vector>

#include "engine/learner/simulated_forecast.h"
#include "engine/market/stable_matching.h"
#include "engine/model/envy.h"
#include "engine/model/prior.h"
#include "engine/model/simulated_market.h"
#include "engine/testing/brute_force.h"
#include "engine/testing/simulator.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

constexpr RewardScale kNoise = {.noise_sd = 1};

// 12 players and 4 arms of 3 seats. Some arms are popular, and some players
// generous.
TrueMarket Programme(uint64_t seed) {
  TrueMarket truth = RandomMarket(seed, {12, 12, 4, 4, 3, 3});
  Random random(seed, 0);
  std::vector<double> effects(16);
  for (double& effect : effects) effect = 0.25 * random.Normal();
  for (PairId pair = 0; pair < 48; ++pair)
    truth.player_means[pair] =
        effects[pair / 4] + effects[12 + pair % 4] + 0.3 * random.Normal();
  return truth;
}

double Envy(const TrueMarket& truth, const Matching& matching) {
  return MeanEnvy(Preferences(*truth.market, truth.player_means), matching);
}

std::unique_ptr<Learner> Spend(const TrueMarket& truth, const char* algorithm,
                               int64_t budget, uint64_t seed) {
  return Learn(
      truth, {.algorithm = algorithm, .scale = kNoise, .max_matchings = budget},
      NoisyRewards(truth, kNoise, seed));
}

TEST(BudgetedTest, LeavesLessEnvyThanARotaAndLessStillWithAGoodPrior) {
  double rota = 0;
  double plain = 0;
  double informed = 0;
  double misled = 0;
  for (uint64_t seed = 0; seed < 150; ++seed) {
    const TrueMarket truth = Programme(seed);
    rota += Envy(truth, Spend(truth, "uniform", 8, seed)->BestMatching());
    plain += Envy(truth, Spend(truth, "budgeted", 8, seed)->BestMatching());
    informed += Envy(
        truth, Spend(WithPrior(truth, truth.player_means), "budgeted", 8, seed)
                   ->BestMatching());
    misled +=
        Envy(truth, Spend(WithPrior(truth, Programme(seed + 1000).player_means),
                          "budgeted", 8, seed)
                        ->BestMatching());
  }
  EXPECT_LT(plain, 0.8 * rota);
  EXPECT_LT(informed, 0.6 * plain);
  EXPECT_LT(misled, 1.25 * plain);
}

TEST(BudgetedTest, AsksOneMatchingAtATimeWithEveryoneSeated) {
  const TrueMarket truth = Programme(1);
  const std::unique_ptr<Learner> learner = Spend(truth, "budgeted", 12, 1);
  EXPECT_EQ(learner->progress().batches, 12);
  EXPECT_EQ(learner->progress().rewards, 12 * 12);
  const std::unique_ptr<Learner> in_threes =
      Learn(truth,
            {.algorithm = "budgeted",
             .scale = kNoise,
             .max_matchings = 11,
             .max_batch_matchings = 3},
            NoisyRewards(truth, kNoise, 1));
  EXPECT_EQ(in_threes->progress().batches, 4);
  EXPECT_EQ(in_threes->progress().rewards, 11 * 12);
}

TEST(BudgetedTest, TurnsToTheProofOnceTheModelHasNoDoubt) {
  // Seating both players keeps the first from the arm that it likes best.
  const TrueMarket truth{MarketOf(2, {{0, 1}, {0}}), {3, 0, 1}};
  const std::unique_ptr<Learner> learner = Spend(truth, "budgeted", 1000, 1);
  EXPECT_EQ(learner->progress().stop_reason, StopReason::kCertified);
  EXPECT_EQ(learner->progress().batches, learner->progress().matchings);
  EXPECT_EQ(learner->BestMatching(), (Matching{0, kNoPair}));
  const TrueMarket easy{MarketOf(1, {{0}, {0}}), {3, 0}};
  EXPECT_EQ(Spend(easy, "budgeted", 30, 1)->progress().stop_reason,
            StopReason::kCertified);
}

TEST(ConfidenceTest, PlayersAreRightAboutAsOftenAsItSays) {
  std::array<double, 5> players{};
  std::array<double, 5> excess{};
  for (uint64_t seed = 0; seed < 400; ++seed) {
    const TrueMarket truth = Programme(seed);
    const Matching answer = DeferredAcceptance(
        Preferences(*truth.market, truth.player_means), Side::kPlayers);
    const std::unique_ptr<Learner> learner =
        Spend(truth, "budgeted", seed % 2 == 0 ? 3 : 12, seed);
    const Matching guess = learner->BestMatching();
    for (PlayerId player = 0;
         const Confidence& confidence : learner->Confidences()) {
      const int fifth = std::min(4, static_cast<int>(5 * confidence.chance));
      ++players[fifth];
      excess[fifth] +=
          confidence.chance - (guess[player] == answer[player] ? 1 : 0);
      ASSERT_NE(confidence.other, guess[player++]);
    }
  }
  for (int fifth = 0; fifth < 5; ++fifth)
    EXPECT_LE(std::abs(excess[fifth]), 0.1 * players[fifth]) << fifth;
}

TEST(SeatEveryoneTest, TriesEveryPairFirstAndLeavesNobodyIdle) {
  const TrueMarket truth = RandomMarket(1, SquareShape(6));
  const std::unique_ptr<Learner> learner =
      Learner::Create(truth.market, {.seat_everyone = true}).value();
  EXPECT_EQ(learner->Ask()->counts, std::vector<int32_t>(36, 1));
  ASSERT_TRUE(RunToEnd(*learner, NoisyRewards(truth, {}, 1)).ok());
  EXPECT_EQ(learner->progress().stop_reason, StopReason::kCertified);
  EXPECT_EQ(learner->progress().rewards, 6 * learner->progress().matchings);
}

TEST(StayCloseTest, KeepsEveryLimitAndFindsTheAnswerOnIrregularMarkets) {
  for (int seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    const TrueMarket truth = RandomMarket(seed, kIrregularShape);
    const Settings settings{.delta = 1e-4,
                            .max_matchings = seed % 5 == 0 ? 17 : 1'000'000,
                            .two_sided = seed % 3 == 0,
                            .max_batch_matchings = seed % 2 * 3,
                            .seat_everyone = seed % 7 == 0,
                            .stay_close = seed % 4 * 0.3};
    const std::unique_ptr<Learner> learner =
        Learner::Create(truth.market, settings).value();
    const RewardFunction rewards = NoisyRewards(truth, {}, seed);
    while (const Batch* batch = learner->Ask()) {
      ASSERT_TRUE(seed % 2 == 0 || batch->matchings() <= 3);
      ASSERT_TRUE(learner->Tell(AnswerBatch(*learner, rewards)).ok());
    }
    ASSERT_LE(learner->progress().matchings, settings.max_matchings);
    if (seed % 5 == 0) continue;
    ASSERT_EQ(learner->progress().stop_reason, StopReason::kCertified);
    ASSERT_EQ(learner->BestMatching(),
              BruteForce(*truth.market, truth.player_means,
                         truth.arm_scores(settings.two_sided))
                  .Optimal(Side::kPlayers));
  }
}

TEST(PriorTest, RanksAndCostsPointTheRightWay) {
  // One player ranks the third arm first, the first second, and leaves one out.
  MarketSpec spec = MarketOf(1, {{0}, {0}, {0}})->Spec();
  spec.arms[0].prior.players = {2};
  spec.arms[2].prior.players = {1};
  const auto scores = [&](bool are_ranks, bool minimize) {
    spec.prior_is_ranks = are_ranks;
    return PriorScores(Market::Create(spec).value(), Side::kPlayers,
                       {.minimize = minimize});
  };
  for (const bool minimize : {false, true}) {
    const std::vector<double> ranked = scores(true, minimize);
    EXPECT_TRUE(ranked[2] > ranked[0] && ranked[0] > ranked[1]);
  }
  EXPECT_EQ(scores(false, false), (std::vector<double>{1, 0, -1}));
  EXPECT_EQ(scores(false, true), (std::vector<double>{-1, 0, 1}));
}

// The true runs have the default size of batches, which the plan does not
// simulate.
TEST(PlanTest, TheTrueCostIsInItsRangeForMostMarketsDrawnAsItAssumes) {
  constexpr int kMarkets = 100;
  int inside = 0;
  int tried = 0;
  for (const RewardScale& scale : {RewardScale{}, RewardScale{1, 5}, kNoise}) {
    const std::shared_ptr<const Market> market =
        RandomMarket(1, {6, 6, 3, 3, 2, 2}).market;
    const std::unique_ptr<Learner> planner =
        Learner::Create(market, {.scale = scale}).value();
    const Plan plan = MakePlan(*planner).value();
    EXPECT_LT(plan.purchases.back().envy, plan.purchases.front().envy);
    Beliefs beliefs(planner->view(), /*stream=*/12345, 100);
    for (const CostRange& range : plan.costs) {
      for (int i = 0; i < kMarkets; ++i, ++tried) {
        SimulatedMarket truth(beliefs, 1000 + tried);
        const auto learner =
            Learner::Create(market, {.scale = scale,
                                     .tolerance = range.tolerance,
                                     .max_matchings = kLongestSimulation + 1})
                .value();
        while (const Batch* batch = learner->Ask())
          ASSERT_TRUE(learner->TellTallies(truth.Answer(*batch)).ok());
        const int64_t cost = learner->progress().matchings;
        inside += cost >= range.low.value_or(kLongestSimulation) &&
                          cost <= range.high.value_or(cost)
                      ? 1
                      : 0;
      }
    }
  }
  std::cout << inside << " of " << tried << " costs are in their range\n";
  EXPECT_GE(inside, 0.8 * tried);
  EXPECT_LT(inside, tried);
}

TEST(PlanTest, OnlyABudgetThatIsFarTooSmallGetsAWarning) {
  const auto warning = [](const char* algorithm, int64_t budget) {
    return BudgetWarning(
        *Learner::Create(Programme(1).market,
                         {.algorithm = algorithm, .max_matchings = budget})
             .value());
  };
  EXPECT_NE(warning("certified", 12), "");
  EXPECT_EQ(warning("certified", 100'000), "");
  EXPECT_EQ(warning("budgeted", 12), "");
}

}  // namespace
}  // namespace stablemate
