#include "engine/algorithm/certificate.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <random>
#include <vector>

#include "engine/testing/brute_force.h"
#include "engine/testing/random_market.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

bool IsComplete(const Certificate& certificate) {
  return std::ranges::all_of(certificate.claims, [](const CostedClaim& each) {
    return each.cost == 0;
  });
}

struct Means {
  std::vector<double> players;
  std::vector<double> arms;

  std::vector<double>& of(Side side) {
    return side == Side::kPlayers ? players : arms;
  }
};

// Estimates that are often in the wrong order, and some of the true claims.
class PartialKnowledge {
 public:
  PartialKnowledge(uint64_t seed, const MarketShape& shape, bool two_sided,
                   double tolerance)
      : random_(seed),
        market_(RandomMarket(seed, shape).market),
        tolerance_(tolerance),
        known_percent_(RandomInt(random_, 50, 100)) {
    const double noise = Uniform() * 0.6;
    for (const Side side : {Side::kPlayers, Side::kArms}) {
      for (PairId pair = 0;
           pair < market_->num_pairs() && (two_sided || side == Side::kPlayers);
           ++pair) {
        truth_.of(side).push_back(Uniform());
        estimated_.of(side).push_back(truth_.of(side).back() +
                                      noise * Uniform());
      }
    }
  }

  Certificate Certify() {
    return FindCertificate(
        Preferences(*market_, estimated_.players, estimated_.arms),
        [this](const Claim& claim) {
          const bool is_true = truth_.of(claim.side)[claim.better] >
                               truth_.of(claim.side)[claim.worse] - tolerance_;
          const bool known =
              is_true && RandomInt(random_, 1, 100) <= known_percent_;
          return costs_
              .try_emplace(claim, known ? 0 : RandomInt(random_, 1, 1000))
              .first->second;
        });
  }

  Matching TrueAnswer() const {
    return BruteForce(*market_, truth_.players, truth_.arms)
        .Optimal(Side::kPlayers);
  }

  // The answer of the nearby market that docs/guarantee.md builds.
  Matching AnswerWithinTolerance(const Certificate& certificate) {
    Means moved = truth_;
    const auto held = [&](PairId pair) {
      return certificate.matching[market_->player_of(pair)] == pair;
    };
    for (PairId pair = 0; pair < std::ssize(moved.arms); ++pair)
      moved.arms[pair] += held(pair) ? tolerance_ : -tolerance_;
    for (const auto& [claim, cost] : certificate.claims) {
      if (claim.side == Side::kArms) {
        if (!held(claim.better))
          moved.arms[claim.better] = truth_.arms[claim.better];
      } else if (held(claim.better)) {
        moved.players[claim.worse] = truth_.players[claim.worse] - tolerance_;
      } else {
        moved.players[claim.better] = truth_.players[claim.better] + tolerance_;
      }
    }
    return BruteForce(*market_, moved.players, moved.arms)
        .Optimal(Side::kPlayers);
  }

 private:
  double Uniform() { return static_cast<double>(random_() >> 11) * 0x1p-53; }

  std::mt19937_64 random_;
  std::shared_ptr<const Market> market_;
  double tolerance_;
  int known_percent_;
  Means truth_;
  Means estimated_;
  std::map<Claim, double> costs_;
};

class CertificateSoundness
    : public ::testing::TestWithParam<std::tuple<bool, double>> {};

TEST_P(CertificateSoundness, TrueClaimsNeverProveAWrongMatching) {
  const auto [two_sided, tolerance] = GetParam();
  int complete = 0;
  int wrong_candidates = 0;
  for (uint64_t seed = 0; seed < 12'000; ++seed) {
    PartialKnowledge knowledge(
        seed, seed % 2 == 0 ? kIrregularShape : SquareShape(3 + seed / 2 % 2),
        two_sided, tolerance);
    const Certificate certificate = knowledge.Certify();
    if (seed % 7 == 0)
      wrong_candidates += certificate.matching != knowledge.TrueAnswer();
    if (!IsComplete(certificate)) continue;
    ++complete;
    ASSERT_EQ(certificate.matching,
              knowledge.AnswerWithinTolerance(certificate))
        << "seed " << seed;
  }
  // Otherwise the test would show nothing.
  EXPECT_GT(complete, 3000);
  EXPECT_GT(wrong_candidates, 100);
}

INSTANTIATE_TEST_SUITE_P(SidesAndTolerances, CertificateSoundness,
                         ::testing::Combine(::testing::Bool(),
                                            ::testing::Values(0.0, 0.15)));

TEST(CertificateTest, FullKnowledgeAlwaysSuffices) {
  for (uint64_t seed = 0; seed < 2000; ++seed) {
    const TrueMarket truth = RandomMarket(seed, kIrregularShape);
    const std::span<const double> arm_scores = truth.arm_scores(seed % 2 == 0);
    const Preferences preferences(*truth.market, truth.player_means,
                                  arm_scores);
    const Certificate certificate =
        FindCertificate(preferences, [&](const Claim& claim) {
          EXPECT_TRUE(claim.side == Side::kPlayers
                          ? preferences.PlayerPrefers(claim.better, claim.worse)
                          : preferences.ArmPrefers(claim.better, claim.worse));
          return 0.0;
        });
    EXPECT_TRUE(IsComplete(certificate));
    ASSERT_EQ(certificate.matching,
              BruteForce(*truth.market, truth.player_means, arm_scores)
                  .Optimal(Side::kPlayers));
  }
}

// Each player is estimated to like best the arm that ranks it first. Stability
// needs no claim, but if both were wrong, swapping would be better for both.
TEST(CertificateTest, BreaksACycleAtItsCheapestClaim) {
  const std::shared_ptr<const Market> market = MarketOf(2, {{0, 1}, {1, 0}});
  const std::vector<double> scores = {1, 0, 0, 1};
  for (const PlayerId cheap : {0, 1}) {
    const Certificate certificate =
        FindCertificate(Preferences(*market, scores), [&](const Claim& claim) {
          return market->player_of(claim.better) == cheap ? 1.0 : 100.0;
        });
    ASSERT_EQ(certificate.claims.size(), 1);
    EXPECT_EQ(certificate.claims[0].claim,
              (Claim{Side::kPlayers, market->FindPair(cheap, cheap),
                     market->FindPair(cheap, 1 - cheap)}));
  }
}

TEST(CertificateTest, ACostThatIsNotANumberLeavesTheClaimOpen) {
  const std::shared_ptr<const Market> market = MarketOf(2, {{0, 1}, {1, 0}});
  const std::vector<double> scores = {1, 0, 0, 1};
  EXPECT_FALSE(
      IsComplete(FindCertificate(Preferences(*market, scores),
                                 [](const Claim&) { return std::nan(""); })));
}

TEST(CertificateTest, AsksNothingAboutArmsThatWouldRefuseThePlayer) {
  const std::shared_ptr<const Market> market =
      MarketOf(3, {{0, 1, 2}, {0, 1, 2}, {0, 1, 2}});
  const std::vector<double> scores = {3, 2, 1, 3, 2, 1, 3, 2, 1};
  const Certificate certificate = FindCertificate(
      Preferences(*market, scores), [](const Claim&) { return 1.0; });
  // The first player chooses among three arms, the second among two, the last
  // not at all.
  std::vector<int> claims(3);
  for (const CostedClaim& each : certificate.claims)
    ++claims[market->player_of(each.claim.better)];
  EXPECT_EQ(claims, (std::vector{2, 1, 0}));
}

}  // namespace
}  // namespace stablemate
