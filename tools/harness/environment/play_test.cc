#include "tools/harness/environment/play.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <string>
#include <vector>

#include "engine/baselines/repeated_acceptance.h"
#include "engine/testing/brute_force.h"
#include "engine/testing/random_market.h"
#include "engine/testing/refusal.h"
#include "gtest/gtest.h"
#include "tools/harness/environment/episode.h"
#include "tools/harness/simulation/in_process.h"

namespace stablemate {
namespace {

using SharedProblem = std::shared_ptr<const Problem>;

SharedProblem ProblemOf(const TrueMarket& truth, bool two_sided = false,
                        const RewardScale& scale = {}) {
  return Problem::FromTable(truth.market,
                            MeansTable(*truth.market, truth.player_means,
                                       truth.arm_scores(two_sided)),
                            /*is_log=*/false, scale, two_sided)
      .value();
}

Score ScoreOf(const SharedProblem& problem, const std::string& name,
              uint64_t seed, int64_t horizon,
              std::vector<int64_t> checkpoints = {1}) {
  return Play(problem, Contender::Parse(name, {}).value(), seed,
              CheckpointsUpTo(horizon, std::move(checkpoints)).value())
      .value()
      .score;
}

TEST(ScorecardTest, AgreesWithTheDefinitionsOnRandomMatchings) {
  for (int seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    const TrueMarket truth = RandomMarket(seed, kIrregularShape);
    const bool two_sided = seed % 3 == 0;
    const BruteForce brute(*truth.market, truth.player_means,
                           truth.arm_scores(two_sided));
    const Matching best = brute.Optimal(Side::kPlayers);
    const Matching worst = brute.Optimal(Side::kArms);
    std::vector<Matching> choices = AllMatchings(*truth.market);
    choices.insert(choices.end(), choices.size(), worst);
    const auto mean = [&](PairId pair) {
      return pair == kNoPair ? 0 : truth.player_means[pair];
    };

    const SharedProblem problem = ProblemOf(truth, two_sided);
    Scorecard scorecard(*problem, {4, 30});
    std::mt19937_64 random(seed);
    std::vector<Matching> rounds;
    for (int step = 0; step < 7; ++step) {
      const Matching& played = choices[random() % choices.size()];
      scorecard.Record(played, 3, [&] { return Matching(worst); });
      rounds.insert(rounds.end(), 3, played);
    }
    rounds.resize(30, best);
    const Score score = scorecard.Finish(best);
    EXPECT_TRUE(score.correct && score.stopped);
    EXPECT_EQ(score.matchings, 21);
    ASSERT_EQ(score.checkpoints.size(), 2);
    EXPECT_EQ(score.checkpoints[0].share_right == 1, best == worst);

    for (const Measures& measures : score.checkpoints) {
      const auto so_far = std::span(rounds).first(measures.round);
      std::vector<double> regrets(best.size());
      std::vector<double> pessimal(best.size());
      double total = 0;
      int unstable = 0;
      for (const Matching& played : so_far) {
        unstable += !brute.Blocking(played).empty();
        for (size_t player = 0; player < best.size(); ++player) {
          regrets[player] += mean(best[player]) - mean(played[player]);
          total += mean(best[player]) - mean(played[player]);
          pessimal[player] += mean(worst[player]) - mean(played[player]);
        }
      }
      EXPECT_NEAR(measures.regret, std::ranges::max(regrets), 1e-9);
      EXPECT_NEAR(measures.pessimal_regret, std::ranges::max(pessimal), 1e-9);
      EXPECT_NEAR(measures.total_regret, total, 1e-9);
      EXPECT_EQ(measures.unstable_rounds, unstable);
      EXPECT_EQ(measures.rounds_not_optimal,
                measures.round - std::ranges::count(so_far, best));
    }
  }
}

TEST(ScorecardTest, CostsCountTheOtherWayAndSittingOutIsNoGain) {
  const SharedProblem problem =
      ProblemOf({MarketOf(1, {{0}, {0}, {0}}), {0.25, 0.5, 0.75}},
                /*two_sided=*/false, {.minimize = true});
  for (const auto& [pair, loss] :
       {std::pair(0, 0.0), std::pair(1, 0.25), std::pair(kNoPair, 0.5)}) {
    const Measures end = Scorecard(*problem, {4}).Finish({pair}).checkpoints[0];
    EXPECT_EQ(end.regret, 4 * loss);
    EXPECT_EQ(end.envy, loss);
  }
}

TEST(EpisodeTest, AnArmTakesItsFavouritesAndTheOthersLearnNothing) {
  const auto market = MarketOf(3, {{2, 0, 1}}, {2});
  Episode episode(ProblemOf({market, {1, 1, 1}}), 0, {5});
  episode.Play({0, 1, 2});
  EXPECT_EQ(episode.experience().last, (Matching{0, kNoPair, 2}));
  EXPECT_EQ(episode.rewards().players, (std::vector<double>{1, 0, 1}));
  EXPECT_EQ(episode.experience().players.counts,
            (std::vector<int64_t>{1, 0, 1}));
}

TEST(RepeatedAcceptanceTest, AlwaysEqualsAFreshRun) {
  for (int seed = 0; seed < 300; ++seed) {
    TrueMarket truth =
        RandomMarket(seed, seed % 2 == 0 ? kIrregularShape : SquareShape(5));
    std::vector<double>& scores = truth.player_means;
    std::mt19937_64 random(seed);
    RepeatedAcceptance repeated;
    for (int step = 0; step < 100 && !scores.empty(); ++step) {
      scores[random() % scores.size()] = RandomInt(random, 0, 8) / 8.0;
      const Preferences preferences(*truth.market, scores);
      ASSERT_EQ(repeated.Run(preferences),
                DeferredAcceptance(preferences, Side::kPlayers));
    }
  }
}

// The code of Kong, Yin and Li gave 711, with a standard error of 22.
TEST(BaselineTest, CaUcbAgreesWithItsAuthorsCode) {
  constexpr int kRuns = 200;
  double sum = 0;
  double squares = 0;
  for (int seed = 0; seed < kRuns; ++seed) {
    const SharedProblem problem =
        Problem::Generate(
            {.family = "global", .players = 5, .gap = 0.5, .worst_mean = 0},
            {.noise_sd = 1}, seed)
            .value();
    const auto unstable =
        static_cast<double>(ScoreOf(problem, "ca-ucb:c=4", seed, 2000)
                                .checkpoints.back()
                                .unstable_rounds);
    sum += unstable;
    squares += unstable * unstable;
  }
  const double mean = sum / kRuns;
  const double error = std::sqrt((squares / kRuns - mean * mean) / kRuns);
  EXPECT_NEAR(mean, 711, 2 * std::hypot(22, error));
}

TEST(BaselineTest, UcbCanSettleOnTheWrongMatchingOfExampleOne) {
  const SharedProblem problem =
      ProblemOf({MarketOf(3, {{1, 2, 0}, {0, 1, 2}, {2, 0, 1}}),
                 {0.9, 0.5, 0.1, 0.5, 0.9, 0.1, 0.5, 0.1, 0.6}});
  int stuck = 0;
  for (int seed = 0; seed < 20; ++seed) {
    const std::vector<Measures> ucb =
        ScoreOf(problem, "ucb", seed, 20'000, {10'000}).checkpoints;
    // In the second half: hardly ever the best, and yet nearly always stable.
    stuck += ucb[1].rounds_not_optimal - ucb[0].rounds_not_optimal > 9900 &&
             ucb[1].unstable_rounds - ucb[0].unstable_rounds < 100;
    EXPECT_TRUE(
        ScoreOf(problem, "certified:delta=0.001", seed, 20'000).correct);
  }
  EXPECT_GE(stuck, 10);
}

TEST(BaselineTest, EtcRotatesForHTimesKRoundsAndThenCommits) {
  const SharedProblem problem =
      Problem::Generate({.family = "fixed-gap", .players = 3, .arms = 5}, {}, 1)
          .value();
  Episode episode(problem, 1, {100});
  const auto etc = MakeEtc(episode.experience(), std::vector{4.0}, 0);
  for (int round = 0; round < 20; ++round) episode.Play(etc->Act());
  EXPECT_EQ(episode.experience().players.counts, std::vector<int64_t>(15, 4));
  const Matching kept = etc->Act();
  while (episode.rounds_left() > 0) {
    ASSERT_EQ(etc->Act(), kept);
    episode.Play(kept);
  }
}

class EachBaselineTest : public ::testing::TestWithParam<const char*> {};

// With one ranking for all arms there is one stable matching, so all find it.
TEST_P(EachBaselineTest, ComesToPlayTheOnlyStableMatching) {
  for (int seed = 0; seed < 12; ++seed) {
    const SharedProblem problem =
        Problem::Generate(
            {.family = "serial-dictatorship",
             .players = 2 + seed % 4,
             .arms = 3,
             .capacity = 1 + seed % 3 / 2},
            seed < 6 ? RewardScale() : RewardScale{.noise_sd = 0.5}, seed)
            .value();
    const std::vector<Measures> run =
        ScoreOf(problem, GetParam(), seed, 20'000, {19'000}).checkpoints;
    EXPECT_LT(run[1].rounds_not_optimal - run[0].rounds_not_optimal, 50)
        << seed;
  }
}

TEST_P(EachBaselineTest, ProposesOnlyItsOwnPairsOnIrregularMarkets) {
  const Contender contender = Contender::Parse(GetParam(), {}).value();
  for (int seed = 0; seed < 100; ++seed) {
    const TrueMarket truth = RandomMarket(seed, kIrregularShape);
    Episode episode(ProblemOf(truth), seed, {200});
    const auto baseline =
        contender.baseline->make(episode.experience(), contender.values, seed);
    while (episode.rounds_left() > 0) {
      Matching move = baseline->Act();
      for (PlayerId player = 0; const PairId pair : move) {
        ASSERT_TRUE(pair == kNoPair || truth.market->player_of(pair) == player);
        ++player;
      }
      episode.Play(move);
      std::erase(move, kNoPair);
      ASSERT_TRUE(contender.baseline->decentralized ||
                  IsMatching(*truth.market, move));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(All, EachBaselineTest,
                         ::testing::Values("etc", "ucb", "thompson", "ca-ucb",
                                           "ca-ts", "aogs"));

TEST(PlayTest, OurLearnersKeepTheirAnswerWhateverTheCheckpoints) {
  const SharedProblem problem =
      Problem::Generate({.family = "fixed-gap", .players = 4}, {}, 3).value();
  for (const char* name : {"certified", "certified:stay-close=0.5", "naive",
                           "uniform", "adaptive"}) {
    SCOPED_TRACE(name);
    const Score plain = ScoreOf(problem, name, 3, 1'000'000);
    ASSERT_TRUE(plain.stopped && plain.correct);
    const Score score = ScoreOf(problem, name, 3, 2'000'000, {});
    EXPECT_EQ(score.matchings, plain.matchings);
    EXPECT_NEAR(score.checkpoints.back().regret,
                plain.checkpoints.back().regret, 1e-6);
    EXPECT_LE(score.checkpoints.back().rounds_not_optimal, score.matchings);

    const Score cut = ScoreOf(problem, name, 3, 25);
    EXPECT_FALSE(cut.stopped);
    EXPECT_LE(cut.matchings, 25);
  }
}

TEST(PlayTest, StayingCloseHalvesTheRegretForUnderTwiceTheMatchings) {
  const auto totals = [](const char* name) {
    std::pair<double, double> sums;
    for (int seed = 0; seed < 30; ++seed) {
      const Score score =
          ScoreOf(Problem::Generate({.players = 10}, {}, seed).value(), name,
                  seed, 30'000);
      sums.first += score.checkpoints.back().regret;
      sums.second += static_cast<double>(score.matchings);
    }
    return sums;
  };
  const auto [regret, matchings] = totals("certified:stay-close=0.5");
  const auto [seated_regret, seated] = totals("certified:seat-everyone");
  EXPECT_LT(regret, seated_regret / 2);
  EXPECT_LT(matchings, 2 * seated);
}

TEST(ContenderTest, TakesParametersAndNamesWhatIsWrongWithThem) {
  const Contender ours =
      Contender::Parse("certified:seat_everyone:delta=1e-2", {}).value();
  EXPECT_EQ(ours.name, "certified:seat-everyone:delta=0.01");
  EXPECT_EQ(ours.settings, (Settings{.delta = 0.01, .seat_everyone = true}));
  EXPECT_EQ(Contender::Parse("ca-ucb:delay=0.5", {}).value().values,
            (std::vector{1.5, 0.5}));
  for (const auto& [text, cause] :
       {std::pair("UCB", "choose from"), std::pair("ucb:h=1", "it takes c"),
        std::pair("thompson:c=1", "it takes none"),
        std::pair("etc:h=1.5", "whole number"),
        std::pair("ucb:c=nan", "not a number"), std::pair("ucb:c", "from 0"),
        std::pair("certified:delta=2", "delta"),
        std::pair("adaptive:stay-close=0.5", "no parameter"),
        std::pair("certified:seat-everyone=1", "takes no value")})
    EXPECT_TRUE(IsRefusal(Contender::Parse(text, {}).status(), cause)) << text;
}

}  // namespace
}  // namespace stablemate
