// The bounded mixtures against the martingale that they are lower bounds on.

#include "engine/stats/mixture.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <vector>

#include "gtest/gtest.h"

namespace stablemate {
namespace {

// ln of the average, over q with the arcsine law, of the product of
// x q / mean + (1 - x) (1 - q) / (1 - mean).
double LogMartingale(const std::vector<double>& rewards, double mean) {
  constexpr int kPoints = 200;
  double sum = 0;
  for (int i = 0; i < kPoints; ++i) {
    const double q =
        std::pow(std::sin((i + 0.5) / kPoints * std::numbers::pi / 2), 2);
    double product = 1;
    for (const double x : rewards)
      product *= x * q / mean + (1 - x) * (1 - q) / (1 - mean);
    sum += product;
  }
  return std::log(sum / kPoints);
}

// Of two or three values, which is where the bounds are tightest.
std::vector<double> RandomRewards(std::mt19937_64& random) {
  std::uniform_real_distribution unit;
  const std::vector<double> values = {static_cast<double>(random() % 2),
                                      unit(random), unit(random)};
  std::discrete_distribution<int> choice(
      {random() % 2 == 0 ? 0 : unit(random), 1,
       unit(random) * static_cast<double>(random() % 2)});
  std::vector<double> rewards(1 + random() % 60);
  for (double& reward : rewards) reward = values[choice(random)];
  return rewards;
}

Tally TallyOf(const std::vector<double>& rewards) {
  Tally tally;
  for (const double reward : rewards) tally.Add(reward, /*bounded=*/true);
  return tally;
}

TEST(MixtureTest, AnIntervalExcludesOnlyMeansThatTheMartingaleDoes) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 1000; ++i) {
    const std::vector<double> rewards = RandomRewards(random);
    const double nats = 0.5 + static_cast<double>(random() % 12);
    const auto [low, high] =
        MixtureInterval(Noise::kBounded, TallyOf(rewards), nats);
    ASSERT_TRUE(low <= TallyOf(rewards).mean() &&
                TallyOf(rewards).mean() <= high);
    EXPECT_TRUE(low == 0 || LogMartingale(rewards, low) >= nats - 1e-3) << i;
    EXPECT_TRUE(high == 1 || LogMartingale(rewards, high) >= nats - 1e-3) << i;
  }
}

TEST(MixtureTest, EvidenceIsAtMostTheMartingalesWhereverTheClaimIsFalse) {
  std::mt19937_64 random(2);
  for (int i = 0; i < 300; ++i) {
    const std::vector<double> better = RandomRewards(random);
    const std::vector<double> worse = RandomRewards(random);
    const double tolerance = 0.1 * static_cast<double>(random() % 6);
    const double evidence = MixtureEvidence({Noise::kBounded, tolerance},
                                            TallyOf(better), TallyOf(worse));
    for (double z = 0.01; z + tolerance < 0.995; z += 0.02)
      ASSERT_LE(evidence, LogMartingale(better, z) +
                              LogMartingale(worse, z + tolerance) + 1e-3)
          << i;
  }
}

// Pairs of two cohorts are compared with the help of this floor.
TEST(MixtureTest, TheMartingaleHasAFloor) {
  std::mt19937_64 random(3);
  for (int i = 0; i < 1000; ++i) {
    const std::vector<double> rewards = RandomRewards(random);
    const double mean = std::clamp(TallyOf(rewards).mean(), 1e-9, 1 - 1e-9);
    EXPECT_GE(LogMartingale(rewards, mean),
              -std::log(2 * std::sqrt(rewards.size() + 1)))
        << i;
  }
}

TEST(MixtureTest, ClusteredRewardsGiveANarrowerIntervalThanCoinFlips) {
  const auto width = [](const Tally& tally) {
    const auto [low, high] = MixtureInterval(Noise::kBounded, tally, 7);
    return high - low;
  };
  // A hundred rewards with the mean 1/2, and the sd 1/5 or 1/2.
  EXPECT_LT(width({100, 50, 29}), 0.6 * width({100, 50, 50}));
}

}  // namespace
}  // namespace stablemate
