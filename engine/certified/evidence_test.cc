#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <random>
#include <vector>

#include "engine/certified/bank.h"
#include "engine/certified/bet.h"
#include "engine/stats/mixture.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

Tally Coins(int64_t count, double successes) {
  return {count, successes, successes};
}

double Binomial(int n, int k, double p) {
  return std::exp(std::lgamma(n + 1) - std::lgamma(k + 1) -
                  std::lgamma(n - k + 1)) *
         std::pow(p, k) * std::pow(1 - p, n - k);
}

double Uniform(std::mt19937_64& random) {
  return static_cast<double>(random() >> 11) * 0x1p-53;
}

TEST(MixtureTest, IsTheMinimumOverAllMeansThatMakeTheClaimFalse) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 300; ++round) {
    const double tolerance = round % 3 * 0.1;
    const auto draw = [&random] {
      const auto count = static_cast<int64_t>(1 + random() % 60);
      return Coins(count, std::clamp(Uniform(random) * 1.4 - 0.2, 0.0, 1.0) *
                              static_cast<double>(count));
    };
    const Tally better = draw();
    const Tally worse = draw();
    if (better.mean() + tolerance <= worse.mean()) continue;
    const auto log_ratio = [](const Tally& tally, double mean) {
      const double failures = static_cast<double>(tally.count) - tally.sum;
      return std::log(std::beta(tally.sum + 0.5, failures + 0.5) /
                      std::beta(0.5, 0.5)) -
             tally.sum * std::log(mean) - failures * std::log(1 - mean);
    };
    double least = std::numeric_limits<double>::infinity();
    for (int step = 0; step < 1000; ++step) {
      const double mean = (step + 0.5) / 1000 * (1 - tolerance);
      least = std::min(
          least, log_ratio(better, mean) + log_ratio(worse, mean + tolerance));
    }
    const double evidence =
        MixtureEvidence({.tolerance = tolerance}, better, worse);
    EXPECT_LE(evidence, least + 1e-9);
    EXPECT_GE(evidence, least - 0.1);
  }
}

TEST(MixtureTest, UnboundedIsThatMinimumToo) {
  const Tally better{40, 50, 0};
  const Tally worse{7, 2, 0};
  const auto log_ratio = [](const Tally& tally, double mean) {
    const auto n = static_cast<double>(tally.count);
    return 2 * std::pow(tally.sum - n * mean, 2) / (n + 1) -
           std::log(n + 1) / 2;
  };
  double least = std::numeric_limits<double>::infinity();
  for (int step = 0; step < 2000; ++step)
    least = std::min(least, log_ratio(better, step / 1000.0) +
                                log_ratio(worse, step / 1000.0 + 0.1));
  EXPECT_NEAR(MixtureEvidence({Noise::kSubGaussian, 0.1}, better, worse), least,
              1e-3);
}

TEST(MixtureTest, ProvesATieOnlyWithATolerance) {
  const Tally tied = Coins(100'000, 50'000);
  EXPECT_FALSE(MixtureProves({}, tied, tied, 10));
  EXPECT_TRUE(MixtureProves({.tolerance = 0.05}, tied, tied, 10));
  EXPECT_FALSE(MixtureProves({}, Coins(1000, 1000), {}, 10));
  EXPECT_FALSE(MixtureProves({.tolerance = 0.9995}, Coins(1'000'000, 255),
                             Coins(1'000'000, 999'745), 10));
}

// The expected factor when the rewards are coin flips with the given means.
double ExpectedFactor(const Bet& bet, int n, double better_mean, int m,
                      double worse_mean) {
  double expected = 0;
  for (int s = 0; s <= n; ++s) {
    for (int t = 0; t <= m; ++t) {
      expected += Binomial(n, s, better_mean) * Binomial(m, t, worse_mean) *
                  std::exp(bet.LogFactor(Coins(n, s), Coins(m, t)));
    }
  }
  return expected;
}

TEST(BetTest, NeverExpectsToGainOnAFalseClaim) {
  std::mt19937_64 random(2);
  for (int round = 0; round < 400; ++round) {
    const RewardsModel model{.tolerance = round % 3 * 0.15};
    const auto history = [&random] {
      const auto count = static_cast<int64_t>(random() % 200);
      const double mean = std::clamp(Uniform(random) * 1.4 - 0.2, 0.0, 1.0);
      const double sum = mean * static_cast<double>(count);
      return Tally{count, sum, random() % 2 == 0 ? sum : sum * mean};
    };
    const auto n = static_cast<int>(1 + random() % 8);
    const auto m = static_cast<int>(1 + random() % 8);
    const Bet bet(model, ClaimForecast(model, history(), history()), n, m);
    for (int step = 0; step <= 10; ++step) {
      const double mean = step / 10.0 * (1 - model.tolerance);
      ASSERT_LE(ExpectedFactor(bet, n, mean, m,
                               std::min(1.0, mean + model.tolerance)),
                1 + 1e-9);
      ASSERT_LE(ExpectedFactor(bet, n, mean / 2, m,
                               std::min(1.0, mean + model.tolerance)),
                1 + 1e-9);
    }
  }
}

TEST(BetTest, NorWhenTheRewardsAreRatings) {
  const std::vector<double> stars = {0, 0.25, 0.5, 0.75, 1};
  // Two distributions with the mean 0.5.
  const std::vector<double> narrow = {0, 0.1, 0.8, 0.1, 0};
  const std::vector<double> skewed = {0.25, 0, 0.25, 0.5, 0};
  const RewardsModel model;
  const Bet bet(model, ClaimForecast(model, {100, 60, 37}, {100, 45, 21}), 2,
                2);
  for (const auto& [of_better, of_worse] :
       {std::pair(narrow, skewed), std::pair(skewed, narrow),
        std::pair(narrow, narrow)}) {
    double expected = 0;
    for (int all = 0; all < 625; ++all) {
      const int i = all % 5, j = all / 5 % 5, k = all / 25 % 5, l = all / 125;
      const auto tally = [&](int a, int b) {
        return Tally{2, stars[a] + stars[b],
                     stars[a] * stars[a] + stars[b] * stars[b]};
      };
      expected += of_better[i] * of_better[j] * of_worse[k] * of_worse[l] *
                  std::exp(bet.LogFactor(tally(i, j), tally(k, l)));
    }
    EXPECT_LE(expected, 1 + 1e-9);
    EXPECT_GT(expected, 0.8);
  }
}

TEST(BetTest, UnboundedIsFairAtTheBoundary) {
  const RewardsModel model{Noise::kSubGaussian, 0.1};
  const Bet bet(model, ClaimForecast(model, {50, 20, 0}, {50, 5, 0}), 3, 5);
  const double sd = std::sqrt(0.25 / 3 + 0.25 / 5);
  double expected = 0;
  for (int step = -1000; step <= 1000; ++step) {
    const double z = step / 100.0;
    expected += 0.01 * std::exp(-z * z / 2) / std::sqrt(2 * M_PI) *
                std::exp(bet.LogFactor({3, 3 * (sd * z - 0.1), 0}, {5, 0, 0}));
  }
  EXPECT_NEAR(expected, 1, 1e-6);
}

// By quadrature over the difference of the means and both sums of squares.
TEST(BetTest, GaussianNeverExpectsToGainWhateverTheVariances) {
  const RewardsModel model{Noise::kGaussian, 0.1};
  // The values and weights of a sum of squares with `count` rewards of sd 1.
  const auto chi_squared = [](int count) {
    std::vector<std::pair<double, double>> points;
    double total = 0;
    for (int step = 0; step < (count == 1 ? 0 : 35); ++step) {
      const double root = 0.2 * (step + 0.5);
      points.emplace_back(
          root * root, std::pow(root, count - 2) * std::exp(-root * root / 2));
      total += points.back().second;
    }
    for (auto& point : points) point.second /= total;
    if (count == 1) points.emplace_back(0, 1);
    return points;
  };
  double most = 0;
  for (const auto& [n, m] : {std::pair(1, 1), {1, 4}, {2, 2}, {6, 2}, {4, 6}}) {
    const Bet bet(model, ClaimForecast(model, {50, 20, 50}, {50, 5, 50}), n, m);
    for (const double a : {0.01, 1.0, 4.0}) {
      for (const double b : {0.01, 1.0}) {
        for (const double false_by : {0.0, 0.5}) {
          const double sd = std::sqrt(a * a / n + b * b / m);
          double expected = 0;
          for (const auto& [x, x_weight] : chi_squared(n)) {
            for (const auto& [y, y_weight] : chi_squared(m)) {
              for (int step = -30; step <= 30; ++step) {
                const double z = step / 4.0;
                expected += x_weight * y_weight / 4 * std::exp(-z * z / 2) /
                            std::sqrt(2 * M_PI) *
                            std::exp(bet.LogFactor(
                                {n, n * (sd * z - 0.1 - false_by), a * a * x},
                                {m, 0, b * b * y}));
              }
            }
          }
          EXPECT_LE(expected, 1 + 1e-6)
              << n << ' ' << m << ' ' << a << ' ' << b;
          if (a == 1 && b == 1) most = std::max(most, expected);
        }
      }
    }
  }
  // With the variances that it expected, it gives little away.
  EXPECT_GT(most, 0.99);
}

TEST(BetTest, GainsFasterFromRewardsThatCluster) {
  const RewardsModel model;
  const auto gain = [&](auto tally) {
    return Bet(model, ClaimForecast(model, tally(1000, 0.55), tally(1000, 0.5)),
               100, 100)
        .LogFactor(tally(100, 0.55), tally(100, 0.5));
  };
  const double coins =
      gain([](int n, double mean) { return Coins(n, n * mean); });
  EXPECT_NEAR(coins, 100 * 0.05 * 0.05, 0.02);
  EXPECT_GT(gain([](int n, double mean) {
              return Tally{n, n * mean, n * mean * mean};
            }),
            10 * coins);
}

constexpr std::array<int32_t, 64> kAllSampled{};

Claim NthClaim(int n) { return {Side::kPlayers, n, n + 1}; }

// The proof's Z, for claims that are all false, is the reserve plus all wealth.
TEST(BankTest, TransfersMakeNoMoney) {
  std::mt19937_64 random(3);
  Bank bank(0.1);
  const auto total = [&bank](double Bank::Account::*field) {
    double sum = bank.reserve();
    for (const Bank::Account& account : bank.accounts()) sum += account.*field;
    return sum;
  };
  for (int stage = 0; stage < 2000; ++stage) {
    std::vector<Bank::Request> open;
    for (int n = 0; n < 40; ++n) {
      if (random() % 4 > 0 && !bank.Sure(NthClaim(n)))
        open.push_back({NthClaim(n), 0.01 + Uniform(random)});
    }
    const double before = total(&Bank::Account::wealth);
    bank.Rebalance(open, Uniform(random), 30);
    ASSERT_NEAR(total(&Bank::Account::wealth), before, 1e-12);
    ASSERT_LE(total(&Bank::Account::principal), 0.1 + 1e-12);
    ASSERT_GE(bank.reserve(), 0);
    ASSERT_LE(bank.accounts().size(), 30);
    bank.SettleBets(kAllSampled, [&random](const Claim&) {
      return 4 * Uniform(random) - 2;
    });
  }
}

TEST(BankTest, AWinReturnsItsPrincipalButNotItsWinnings) {
  Bank bank(0.1);
  bank.Rebalance({{{NthClaim(0), 1}}}, 0.25, 10);
  EXPECT_DOUBLE_EQ(bank.Wealth(NthClaim(0)), 0.025);
  bank.SettleBets(kAllSampled, [](const Claim&) { return std::log(39.0); });
  EXPECT_FALSE(bank.Sure(NthClaim(0)));
  bank.SettleBets(kAllSampled, [](const Claim&) { return std::log(1.1); });
  EXPECT_TRUE(bank.Sure(NthClaim(0)));
  bank.Rebalance({}, 1, 10);
  EXPECT_TRUE(bank.Sure(NthClaim(0)));
  EXPECT_DOUBLE_EQ(bank.reserve(), 0.1);
}

TEST(BankTest, AFactorThatIsNotANumberLoses) {
  Bank bank(0.1);
  bank.Rebalance({{{NthClaim(0), 1}}}, 0.4, 10);
  bank.SettleBets(kAllSampled, [](const Claim&) { return std::nan(""); });
  EXPECT_EQ(bank.Wealth(NthClaim(0)), 0);
}

TEST(BankTest, LossesAreNotReturned) {
  Bank bank(0.1);
  bank.Rebalance({{{NthClaim(0), 1}}}, 0.4, 10);
  bank.SettleBets(kAllSampled, [](const Claim&) { return std::log(0.25); });
  bank.Rebalance({}, 1, 10);
  EXPECT_DOUBLE_EQ(bank.reserve(), 0.07);
  EXPECT_TRUE(bank.accounts().empty());
}

}  // namespace
}  // namespace stablemate
