// What the paper's algorithms spend, and when they stop.

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "engine/learner/learner.h"
#include "engine/market/cover.h"
#include "engine/market/stable_matching.h"
#include "engine/testing/brute_force.h"
#include "engine/testing/random_market.h"
#include "engine/testing/simulator.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

constexpr RewardScale kGaussian = {.noise_sd = 0.5};

auto Counts(const Progress& progress) {
  return std::tuple(progress.matchings, progress.rounds, progress.rewards);
}

double Radius(double samples, int pairs, const Settings& settings) {
  const int means = settings.two_sided ? 2 * pairs : pairs;
  return std::sqrt(std::log(4 * means * samples * samples / settings.delta) /
                   (2 * samples));
}

// Algorithms 2 to 4 and uniform sampling with no short cut: after every round
// it compares every two intervals afresh.
class PlainRun {
 public:
  PlainRun(const Market& market, const Settings& settings,
           const RewardFunction& rewards)
      : market_(market),
        settings_(settings),
        tallies_(market.num_pairs()),
        means_{
            std::vector<double>(market.num_pairs()),
            std::vector<double>(settings.two_sided ? market.num_pairs() : 0)},
        radii_(market.num_pairs()),
        matching_(market.num_players(), kNoPair) {
    for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
      if (market.has_seat(pair)) seated_.push_back(pair);
    }
    for (std::vector<PairId> open = seated_; !Done(open);
         open = StillOpen(open))
      Sample(settings.algorithm == "uniform" ? seated_ : open, rewards);
  }

  const Progress& progress() const { return progress_; }
  const Matching& matching() const { return matching_; }

 private:
  struct Sums {
    int64_t count = 0;
    double player = 0;
    double arm = 0;
  };

  Preferences Estimated() const {
    return {market_, means_.players, means_.arms};
  }

  void Sample(const std::vector<PairId>& pairs, const RewardFunction& rewards) {
    for (const PairId pair : pairs) {
      Sums& sums = tallies_[pair];
      sums.player += rewards(Side::kPlayers, pair, sums.count).value();
      sums.arm += rewards(Side::kArms, pair, sums.count).value();
      const auto count = static_cast<double>(++sums.count);
      means_.players[pair] = sums.player / count;
      if (settings_.two_sided) means_.arms[pair] = sums.arm / count;
      radii_[pair] = Radius(count, market_.num_pairs(), settings_);
    }
    progress_.matchings +=
        CoverSize(market_, pairs, std::vector<int32_t>(pairs.size(), 1));
    progress_.rounds += 1;
    progress_.rewards += std::ssize(pairs);
    matching_ = DeferredAcceptance(Estimated(), Side::kPlayers);
  }

  bool Proposed(PairId pair) const {
    return matching_[market_.player_of(pair)] == pair ||
           Estimated().Wants(pair, matching_);
  }

  bool KeepsOpen(PairId a, PairId b) const {
    if (a == b) return false;
    const auto meet = [&](const std::vector<double>& means) {
      return std::abs(means[a] - means[b]) <= radii_[a] + radii_[b];
    };
    const bool all_count = settings_.algorithm != "adaptive";
    if (market_.player_of(a) == market_.player_of(b))
      return meet(means_.players) && (all_count || Proposed(a) || Proposed(b));
    return settings_.two_sided && market_.arm_of(a) == market_.arm_of(b) &&
           meet(means_.arms) && (all_count || (Proposed(a) && Proposed(b)));
  }

  std::vector<PairId> StillOpen(const std::vector<PairId>& open) const {
    const auto& rivals = settings_.algorithm == "adaptive" ? seated_ : open;
    std::vector<PairId> kept;
    for (const PairId a : rivals) {
      if (std::ranges::any_of(rivals,
                              [&](PairId b) { return KeepsOpen(a, b); }))
        kept.push_back(a);
    }
    return kept;
  }

  bool Done(const std::vector<PairId>& open) const {
    if (settings_.algorithm != "improved") return open.empty();
    return std::ranges::none_of(open, [&](PairId p) { return Proposed(p); });
  }

  const Market& market_;
  Settings settings_;
  std::vector<PairId> seated_;
  std::vector<Sums> tallies_;
  Scores means_;
  std::vector<double> radii_;
  Matching matching_;
  Progress progress_;
};

TEST(NaiveTest, SpendsExactlyWhatThePaperSays) {
  for (const auto& [players, arms, delta, gap] :
       {std::tuple(3, 3, 0.1, 0.05), {2, 5, 0.01, 0.15}, {1, 2, 0.5, 0.4}}) {
    const TrueMarket truth = RandomMarket(1, {players, players, arms, arms});
    const Settings settings{
        .algorithm = "naive", .delta = delta, .min_gap = gap};
    const auto rounds = static_cast<int64_t>(
        std::ceil(2 * std::log(2 * arms * players / delta) / (gap * gap)));
    EXPECT_EQ(Counts(Learn(truth, settings, ExactRewards(truth))->progress()),
              std::tuple(arms * rounds, rounds, players * arms * rounds));
  }
}

TEST(NaiveTest, CountsTheMeansOfBothSides) {
  const TrueMarket truth = RandomMarket(1, SquareShape(3));
  const Settings settings{
      .algorithm = "naive", .min_gap = 0.25, .two_sided = true};
  // 2 ln(2 * 18 / 0.1) / 0.25^2 is 188.4.
  EXPECT_EQ(Learn(truth, settings, ExactRewards(truth))->progress().rounds,
            189);
}

TEST(RoundsTest, EqualAPlainReadingOfThePaper) {
  for (const std::string algorithm :
       {"uniform", "elimination", "improved", "adaptive"}) {
    for (int seed = 0; seed < 60; ++seed) {
      SCOPED_TRACE(::testing::Message() << algorithm << seed);
      const TrueMarket truth =
          RandomMarket(seed, seed % 5 == 0 ? SquareShape(4) : kIrregularShape);
      const Settings settings{
          .algorithm = algorithm,
          .scale = seed % 3 == 0 ? kGaussian : RewardScale{},
          .two_sided = seed % 2 == 0};
      const RewardFunction rewards = NoisyRewards(truth, settings.scale, seed);
      const PlainRun plain(*truth.market, settings, rewards);
      const auto learner = Learn(truth, settings, rewards);
      ASSERT_EQ(Counts(learner->progress()), Counts(plain.progress()));
      ASSERT_EQ(learner->BestMatching(), plain.matching());
    }
  }
}

TEST(RoundsTest, CostTheSameInOneBatchAsOneMatchingAtATime) {
  for (const std::string algorithm :
       {"naive", "uniform", "elimination", "improved", "adaptive"}) {
    SCOPED_TRACE(algorithm);
    int64_t rounds_saved = 0;
    for (int seed = 0; seed < 20; ++seed) {
      const TrueMarket truth = RandomMarket(seed, kIrregularShape);
      Settings settings{.algorithm = algorithm, .two_sided = seed % 2 == 0};
      if (algorithm == "naive") settings.min_gap = 0.16;
      const RewardFunction rewards = NoisyRewards(truth, {}, seed);
      const auto batched = Learn(truth, settings, rewards);
      settings.max_batch_matchings = 1;
      const auto single = Learn(truth, settings, rewards);
      ASSERT_EQ(single->progress().batches, single->progress().matchings);
      ASSERT_EQ(Counts(batched->progress()), Counts(single->progress()));
      ASSERT_EQ(batched->BestMatching(), single->BestMatching());
      rounds_saved += batched->progress().rounds - batched->progress().batches;
    }
    EXPECT_GT(rounds_saved, 0);
  }
}

TEST(ImprovedTest, ARestoreDoesNotTestTheRuleAnExtraTime) {
  // The first arm is eliminated as the worst. Then the tied others fall below
  // it, which would satisfy the rule, but nothing more is eliminated.
  const TrueMarket truth{MarketOf(1, {{0}, {0}, {0}})};
  const RewardFunction rewards = [](Side, PairId pair, int64_t trial) {
    return pair == 0 ? 0.5 : trial < 200 ? 1.0 : 0.0;
  };
  const Settings settings{.algorithm = "improved", .max_matchings = 2000};
  const auto unbroken = Learn(truth, settings, rewards);
  const auto restored =
      Learner::Restore(truth.market, settings, unbroken->Snapshot()).value();
  ASSERT_EQ(unbroken->RaiseBudget(3000), absl::OkStatus());
  ASSERT_EQ(restored->RaiseBudget(3000), absl::OkStatus());
  EXPECT_EQ(unbroken->progress().stop_reason, std::nullopt);
  EXPECT_EQ(restored->Snapshot(), unbroken->Snapshot());
}

// Runs a two-sided study on rewards that hold each estimate almost as far from
// its mean as the algorithm's proof allows: above it where `leaning` is 1 and
// below where it is -1. No wrong answer can be put down to chance.
void CheckAgainstLeaningEstimates(const std::string& algorithm,
                                  const TrueMarket& truth,
                                  const Scores& leaning) {
  constexpr double kGap = 0.1;
  Settings settings{
      .algorithm = algorithm, .scale = kGaussian, .two_sided = true};
  if (algorithm == "naive") settings.min_gap = kGap;
  const auto error_of_sum = [&](int64_t samples) {
    if (samples == 0) return 0.0;
    const auto count = static_cast<double>(samples);
    return 0.99 * count *
           (algorithm == "naive"
                ? kGap / 2
                : Radius(count, truth.market->num_pairs(), settings));
  };
  const RewardFunction exact = ExactRewards(truth);
  const auto learner =
      Learn(truth, settings, [&](Side side, PairId pair, int64_t trial) {
        return exact(side, pair, trial).value() +
               leaning.of(side)[pair] *
                   (error_of_sum(trial + 1) - error_of_sum(trial));
      });
  ASSERT_EQ(learner->progress().stop_reason, StopReason::kCertified);
  ASSERT_EQ(learner->BestMatching(),
            BruteForce(*truth.market, truth.player_means, truth.arm_means)
                .Optimal(Side::kPlayers));
}

class TwoSidedTest : public ::testing::TestWithParam<std::string> {};

TEST_P(TwoSidedTest, LearnsTheOrderOfAnArmsRejectedProposers) {
  // The first arm barely prefers p1 to p3, and seems to prefer p3. On that
  // belief p1 displaces p2, who displaces p3. The arm ends with its clear
  // favourite, in a stable matching that is not player-optimal.
  const TrueMarket truth{MarketOf(3, {{0, 1, 2}, {0, 1, 2}, {0, 1, 2}}),
                         {1, 0.5, 0, 0.5, 1, 0, 1, 0, 0.5},
                         {0.1, 1, 0.5, 1, 0.5, 0, 0, 0, 1}};
  CheckAgainstLeaningEstimates(
      GetParam(), truth,
      {std::vector<double>(9), {-1, 0, 0, 0, 0, 0, 1, 0, 0}});
}

TEST_P(TwoSidedTest, IsRightWheneverItsIntervalsHold) {
  for (int seed = 0; seed < 60; ++seed) {
    const TrueMarket truth =
        RandomMarket(seed, seed % 2 == 0 ? SquareShape(3) : kIrregularShape);
    std::mt19937_64 random(seed);
    Scores leaning;
    for (PairId pair = 0; pair < truth.market->num_pairs(); ++pair) {
      leaning.players.push_back(RandomInt(random, -1, 1));
      leaning.arms.push_back(RandomInt(random, -1, 1));
    }
    ASSERT_NO_FATAL_FAILURE(
        CheckAgainstLeaningEstimates(GetParam(), truth, leaning))
        << "seed " << seed;
  }
}

INSTANTIATE_TEST_SUITE_P(Paper, TwoSidedTest,
                         ::testing::Values("naive", "uniform", "elimination",
                                           "improved", "adaptive"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace stablemate
