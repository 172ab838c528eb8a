// The tape and the sources that read it. The known values come from a separate
// Python implementation of the formulas in docs/oracles.md.

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "gtest/gtest.h"
#include "oracles/source_index.h"
#include "oracles/table_oracle.h"
#include "oracles/tape.h"

namespace stablemate {
namespace {

using enum SourceKind;
using Values = std::vector<double>;

SourceTable TableOf(std::vector<SourceRow> rows) {
  return {{"ann", "bo"}, {"north", "south", "west"}, std::move(rows), true};
}

struct Drawn {
  Values player;
  Values arm;
};

// Rewards of bo with west: 1 and 2 in the table, but 0 and 0 in the study.
Drawn Draw(const SourceModel& model, const std::vector<SourceRow>& rows,
           size_t trials, int64_t first_trial = 0, bool two_sided = true) {
  const TableOracle oracle(model, TableOf(rows), {"bo"}, {"west"});
  Drawn drawn{Values(trials), Values(two_sided ? trials : 0)};
  oracle.source().Draw(oracle.index().Find(0, 0).value(), first_trial,
                       drawn.player, drawn.arm);
  return drawn;
}

template <typename Term>
double Average(const Drawn& drawn, Term term) {
  double sum = 0;
  for (size_t i = 0; i < drawn.player.size(); ++i)
    sum += term(drawn.player[i], drawn.arm[i]);
  return sum / static_cast<double>(drawn.player.size());
}

TEST(TapeTest, GivesTheKnownValues) {
  EXPECT_EQ(Mix(0), 0xE220A8397B1DCDAF);
  EXPECT_EQ(Tape(0, 0, 0).Uniform(0), 0.1296456182997474);
  EXPECT_EQ(Tape(7, 2, 1).Uniform(0), 0.9721444847434301);
  EXPECT_EQ(Tape(UINT64_MAX, 119'999, 5).Uniform(1'000'000'000'000),
            0.8132214783056827);

  const Tape tape(7, 1, 2);
  EXPECT_EQ(tape.key(), 0x79A2DC43BE091E20U);
  EXPECT_EQ(tape.Uniform(0), 0.7112131501315474);
  EXPECT_EQ(tape.Uniform(1), 0.526077471994695);
  EXPECT_EQ(tape.ForArm().key(), 0x38D8602B8CB050A6U);
  EXPECT_EQ(tape.ForArm().Uniform(0), 0.06097294199263292);
}

TEST(BernoulliTest, FollowsTheTapeOfTheTablesIndices) {
  const Drawn drawn = Draw({kBernoulli, 7}, {{1, 2, 0.75, 0.25}}, 12);
  EXPECT_EQ(drawn.player, (Values{1, 1, 1, 1, 0, 1, 1, 1, 1, 0, 0, 0}));
  EXPECT_EQ(drawn.arm, (Values{1, 1, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0}));
}

TEST(BernoulliTest, GivesTheEndsOfTheRangeWithTheRightMean) {
  const SourceModel stars{.kind = kBernoulli, .low = 1, .high = 5};
  const Drawn ends = Draw(stars, {{1, 2, 1, 5}}, 100);
  EXPECT_EQ(ends.player, Values(100, 1));
  EXPECT_EQ(ends.arm, Values(100, 5));
  const Drawn drawn = Draw(stars, {{1, 2, 2, 4.5}}, 100'000);
  EXPECT_NEAR(Average(drawn, [](double x, double) { return x; }), 2, 0.03);
  EXPECT_NEAR(Average(drawn, [](double, double y) { return y; }), 4.5, 0.03);
}

TEST(GaussianTest, FollowsTheTape) {
  const Drawn drawn =
      Draw({.kind = kGaussian, .seed = 7, .sd = 2}, {{1, 2, 10, -3}}, 2);
  EXPECT_NEAR(drawn.player[0], 10 + 2 * -1.5550037786475444, 1e-12);
  EXPECT_NEAR(drawn.player[1], 10 + 2 * -1.5423542528431242, 1e-12);
  EXPECT_NEAR(drawn.arm[0], -3 + 2 * 0.35377640461870075, 1e-12);
  EXPECT_NEAR(drawn.arm[1], -3 + 2 * 1.0119872357569608, 1e-12);
}

TEST(GaussianTest, HasNormalMomentsAndUncorrelatedSides) {
  const Drawn drawn = Draw({kGaussian}, {{1, 2, 0, 0}}, 100'000);
  const auto moment = [&](int of_player, int of_arm) {
    return Average(drawn, [&](double x, double y) {
      return std::pow(x, of_player) * std::pow(y, of_arm);
    });
  };
  EXPECT_NEAR(moment(1, 0), 0, 0.02);
  EXPECT_NEAR(moment(2, 0), 1, 0.02);
  EXPECT_NEAR(moment(4, 0), 3, 0.15);
  EXPECT_NEAR(moment(1, 1), 0, 0.02);
}

TEST(ReplayTest, TakesBothSidesFromOneOfThePairsOwnRows) {
  const Drawn drawn = Draw(
      {kReplay, 7},
      {{1, 2, 5, 50}, {0, 2, 9, 9}, {1, 2, 3, 30}, {1, 0, 9, 9}, {1, 2, 4, 40}},
      6);
  EXPECT_EQ(drawn.player, (Values{4, 3, 4, 3, 4, 3}));
  EXPECT_EQ(drawn.arm, (Values{40, 30, 40, 30, 40, 30}));
}

TEST(SourceTest, ARewardDependsOnTheSeedButNotOnHowItIsAsked) {
  const std::vector<SourceRow> rows = {{1, 2, 0.5, 0.4}, {1, 2, 0.6, 0.7}};
  for (const SourceKind kind : {kBernoulli, kGaussian, kReplay}) {
    const Drawn all = Draw({kind, 3}, rows, 60);
    const Drawn tail = Draw({kind, 3}, rows, 40, 20);
    EXPECT_EQ(tail.player, Values(all.player.begin() + 20, all.player.end()));
    EXPECT_EQ(tail.arm, Values(all.arm.begin() + 20, all.arm.end()));
    EXPECT_EQ(Draw({kind, 3}, rows, 60, 0, /*two_sided=*/false).player,
              all.player);
    EXPECT_NE(Draw({kind, 4}, rows, 60).player, all.player);
  }
}

// Ann has every arm and bo only south; the table lacks cy and east.
SourceIndex PartialIndex() {
  return {TableOf({{1, 1, 4}, {0, 2, 3}, {0, 0, 1}, {0, 1, 2}}),
          {"bo", "cy", "ann"},
          {"west", "east", "south", "north"}};
}

TEST(SourceIndexTest, FindsPairsByName) {
  const SourceIndex index = PartialIndex();
  Values found;
  for (int player = 0; player < 3; ++player) {
    for (int arm = 0; arm < 4; ++arm) {
      const absl::StatusOr<int32_t> pair = index.Find(player, arm);
      found.push_back(pair.ok() ? index.rows(*pair).front().value : 0);
    }
  }
  EXPECT_EQ(found, (Values{0, 0, 4, 0, 0, 0, 0, 0, 3, 0, 2, 1}));
}

TEST(SourceIndexTest, NamesAPairThatItLacks) {
  const SourceIndex index = PartialIndex();
  const absl::Status status = index.Find(0, 3).status();
  EXPECT_TRUE(absl::IsInvalidArgument(status));
  EXPECT_TRUE(absl::StrContains(status.message(), R"("bo" with arm "north")"));
  for (const auto& [player, arm] : {std::pair(-1, 0), {3, 0}, {0, -1}, {0, 4}})
    EXPECT_TRUE(absl::IsInternal(index.Find(player, arm).status()));
}

TEST(SourceIndexTest, KeepsEachPairsRowsInFileOrder) {
  std::vector<SourceRow> rows(300);
  for (int row = 0; row < 300; ++row) rows[row] = {0, row % 3, 1.0 * row};
  const SourceIndex index(TableOf(rows), {"ann"}, {"south"});
  const auto found = index.rows(index.Find(0, 0).value());
  ASSERT_EQ(found.size(), 100U);
  for (int i = 0; i < 100; ++i) ASSERT_EQ(found[i].value, 3 * i + 1);
}

}  // namespace
}  // namespace stablemate
