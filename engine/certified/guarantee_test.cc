// The whole learner, on markets that are built to make it err.

#include <algorithm>
#include <cmath>
#include <iostream>
#include <numeric>
#include <random>
#include <vector>

#include "engine/learner/learner.h"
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
                            const NoiseFunction& noise = nullptr,
                            std::span<const double> prior = {}) {
    const auto& [name, plain, two_sided] = GetParam();
    const TrueMarket truth = prior.empty() ? plain : WithPrior(plain, prior);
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
      EXPECT_EQ(learner->progress().stop_reason, StopReason::kCertified);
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

TEST_P(HardMarketTest, SoItIsWithAWrongPriorAndEveryoneSeated) {
  std::vector<double> backwards = GetParam().truth.player_means;
  for (double& mean : backwards) mean = -mean;
  EXPECT_EQ(ExpectFewWrong({.delta = 0.3, .seat_everyone = true}, 1000, nullptr,
                           backwards),
            1000);
}

TEST_P(HardMarketTest, SoItIsWhenStayingClose) {
  EXPECT_EQ(ExpectFewWrong({.delta = 0.3, .stay_close = 0.5}, 1000), 1000);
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

// A log of coin flips, or of ratings that cluster, which is collected so as to
// mislead: it favours the pairs that look best, and it is assessed again and
// again.
class Log {
 public:
  Log(const HardMarket& hard, uint64_t seed)
      : hard_(hard),
        random_(seed),
        width_(seed % 2 == 0 ? 1 : 0.04),
        adaptive_(seed % 4 >= 2),
        set_{"log",
             0,
             {std::vector<PairId>(hard.truth.market->num_pairs()),
              EmptyTallies(hard.truth.market->num_pairs(), hard.two_sided)}} {
    std::iota(set_.rewards.pairs.begin(), set_.rewards.pairs.end(), 0);
  }

  const HistorySet& Grow(int64_t trials) {
    Tallies& tallies = set_.rewards.tallies;
    for (const PairId pair : set_.rewards.pairs) {
      const Tally& own = tallies.players[pair];
      // It stops looking at a pair that has been lucky.
      if (adaptive_ && own.count > 0 &&
          own.mean() > hard_.truth.player_means[pair])
        continue;
      tallies.players[pair].Add(Draw(hard_.truth.player_means[pair], trials),
                                true);
      if (hard_.two_sided)
        tallies.arms[pair].Add(Draw(hard_.truth.arm_means[pair], trials), true);
    }
    return set_;
  }

 private:
  Tally Draw(double mean, int64_t trials) {
    const double low = mean * (1 - width_);
    const double high = low + width_;
    const auto highs =
        static_cast<double>(std::binomial_distribution(trials, mean)(random_));
    const double lows = static_cast<double>(trials) - highs;
    return {trials, lows * low + highs * high,
            lows * low * low + highs * high * high};
  }

  const HardMarket& hard_;
  std::mt19937_64 random_;
  double width_;
  bool adaptive_;
  HistorySet set_;
};

// Whether the matching is what the tolerance promises: with 0 the answer, and
// else stable once the partners' means are raised by it.
bool Holds(const HardMarket& hard, const Matching& matching, double tolerance) {
  TrueMarket moved = hard.truth;
  for (const PairId pair : matching) {
    if (pair == kNoPair) continue;
    moved.player_means[pair] += tolerance;
    if (hard.two_sided) moved.arm_means[pair] += tolerance;
  }
  const BruteForce truth(*moved.market, moved.player_means,
                         moved.arm_scores(hard.two_sided));
  return tolerance == 0 ? truth.Optimal(Side::kPlayers) == matching
                        : truth.Blocking(matching).empty();
}

TEST_P(HardMarketTest, TheToleranceOfALogIsWrongLessOftenThanDelta) {
  constexpr int kLogs = 2000;
  const Settings settings{.delta = 0.3, .two_sided = GetParam().two_sided};
  int wrong = 0;
  int exact = 0;
  for (int seed = 0; seed < kLogs; ++seed) {
    Log log(GetParam(), seed);
    bool holds = true;
    std::optional<double> tolerance;
    for (int64_t trials = 3; trials < 10'000'000; trials *= 4) {
      const auto learner =
          Learner::Create(GetParam().truth.market, settings, log.Grow(trials))
              .value();
      tolerance = learner->CertifiedTolerance();
      holds &=
          !tolerance || Holds(GetParam(), learner->BestMatching(), *tolerance);
    }
    wrong += holds ? 0 : 1;
    exact += tolerance == 0 ? 1 : 0;
  }
  std::cout << GetParam().name << ": of " << kLogs << " logs, " << wrong
            << " were ever wrong, and " << exact << " exact in the end\n";
  EXPECT_LT(wrong, settings.delta * kLogs);
  EXPECT_GT(exact, kLogs / 10);
}

// History only steers the bets, so even one from other means must not mislead
// them. This one is too short for the mixtures to prove anything.
TEST_P(HardMarketTest, AChainOnHistoryThatPointsTheWrongWayIsSeldomWrong) {
  constexpr int kRuns = 1000;
  const auto& [name, truth, two_sided] = GetParam();
  HistorySet history{"log"};
  const auto tally = [](double mean) {
    const double sum = 2000 * (mean + std::sqrt(mean * (1 - mean)) * 0.07 *
                                          (mean == 0.5 || mean == 0.02));
    return Tally{2000, sum, sum};
  };
  for (PairId pair = 0; pair < truth.market->num_pairs(); ++pair) {
    history.rewards.pairs.push_back(pair);
    history.rewards.tallies.players.push_back(tally(truth.player_means[pair]));
    if (two_sided)
      history.rewards.tallies.arms.push_back(tally(truth.arm_means[pair]));
  }
  const Settings settings{.delta = 0.3,
                          .max_matchings = 10'000'000'000,
                          .two_sided = two_sided,
                          .batch_growth = 0.15};
  int wrong = 0;
  for (int seed = 0; seed < kRuns; ++seed) {
    const auto learner = LearnQuickly(truth, settings, seed, nullptr, history);
    EXPECT_EQ(learner->progress().stop_reason, StopReason::kCertified);
    wrong += Holds(GetParam(), learner->BestMatching(), 0) ? 0 : 1;
  }
  std::cout << name << ": " << wrong << " of " << kRuns << " wrong\n";
  // The bound is nearly tight here, so this allows three standard errors.
  EXPECT_LT(wrong, settings.delta * kRuns + 3 * std::sqrt(0.21 * kRuns));
}

INSTANTIATE_TEST_SUITE_P(Certified, HardMarketTest,
                         ::testing::ValuesIn(HardMarkets()),
                         [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace stablemate
