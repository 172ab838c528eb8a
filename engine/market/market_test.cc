#include "engine/market/market.h"

#include <string>
#include <vector>

#include "engine/market/market_change.h"
#include "engine/testing/random_market.h"
#include "engine/testing/refusal.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

MarketSpec SmallSpec() {
  return {.players = {"ann", "bo", "cy"},
          .arms = {{.name = "north", .ranking = {1, 0}},
                   {.name = "shut", .capacity = 0, .ranking = {0}},
                   {.name = "empty"},
                   {.name = "south", .capacity = 2, .ranking = {1}}}};
}

TEST(MarketTest, NumbersPairsByPlayerAndThenArm) {
  const Market market = Market::Create(SmallSpec()).value();
  std::vector<std::vector<int>> rows;
  for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
    rows.push_back({market.player_of(pair), market.arm_of(pair),
                    market.arm_rank(pair), market.has_seat(pair)});
  }
  EXPECT_EQ(rows, (std::vector<std::vector<int>>{
                      {0, 0, 1, 1}, {0, 1, 0, 0}, {1, 0, 0, 1}, {1, 3, 0, 1}}));
  EXPECT_TRUE(market.pairs_of_player(2).empty());
  EXPECT_TRUE(market.pairs_of_arm(2).empty());
  EXPECT_EQ(market.Spec(), SmallSpec());
}

TEST(MarketTest, FindsExactlyTheListedPairs) {
  for (int seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    const Market market = *RandomMarket(seed, kIrregularShape).market;
    for (PlayerId player = -1; player <= market.num_players(); ++player) {
      for (ArmId arm = -1; arm <= market.num_arms(); ++arm) {
        PairId listed = kNoPair;
        for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
          if (market.player_of(pair) == player && market.arm_of(pair) == arm)
            listed = pair;
        }
        ASSERT_EQ(market.FindPair(player, arm), listed);
      }
    }
    ASSERT_EQ(Market::Create(market.Spec()).value(), market);
  }
}

absl::Status CreateAfter(void (*edit)(MarketSpec&)) {
  MarketSpec spec = SmallSpec();
  edit(spec);
  return Market::Create(spec).status();
}

TEST(MarketTest, RefusesAnEmptyMarket) {
  EXPECT_TRUE(IsRefusal(Market::Create({}).status(), "it has no arms"));
  EXPECT_TRUE(IsRefusal(Market::Create({{"ann"}, {{"north"}}}).status(),
                        "no arm lists a player"));
}

TEST(MarketTest, NamesWhatIsWrongAndWhere) {
  const struct {
    const char* cause;
    void (*edit)(MarketSpec&);
  } kCases[] = {
      {"player \"ann\" is listed twice", [](auto& s) { s.players[2] = "ann"; }},
      {"arm \"shut\" is listed twice",
       [](auto& s) { s.arms[3].name = "shut"; }},
      {"player at index 1 has no name", [](auto& s) { s.players[1] = ""; }},
      {"\"\\xff\": a name must be UTF-8",
       [](auto& s) { s.players[0] = "\xff"; }},
      {"at most 200 bytes", [](auto& s) { s.arms[0].name.resize(201, 'x'); }},
      {"\"south\" has the negative capacity -1",
       [](auto& s) { s.arms[3].capacity = -1; }},
      {"\"north\" ranks player \"bo\" twice",
       [](auto& s) { s.arms[0].ranking.push_back(1); }},
      {"ranks player index 3", [](auto& s) { s.arms[0].ranking[0] = 3; }},
      {"ranks player index -1", [](auto& s) { s.arms[0].ranking[0] = -1; }},
  };
  for (const auto& [cause, edit] : kCases)
    EXPECT_TRUE(IsRefusal(CreateAfter(edit), cause));
}

TEST(MarketTest, TakesTheLongestNameAndOneThatBothSidesUse) {
  EXPECT_TRUE(CreateAfter([](auto& s) { s.players[0].resize(200, 'x'); }).ok());
  EXPECT_TRUE(CreateAfter([](auto& s) { s.players[0] = "north"; }).ok());
}

TEST(MarketTest, NamesTheLimitThatIsPassed) {
  constexpr auto kCode = absl::StatusCode::kResourceExhausted;
  EXPECT_TRUE(CheckMarketLimits(kMaxPlayers, kMaxArms, kMaxPairs).ok());
  EXPECT_TRUE(IsRefusal(CheckMarketLimits(1, kMaxArms + 1, 1), "arms", kCode));
  EXPECT_TRUE(
      IsRefusal(CheckMarketLimits(1, 1, kMaxPairs + 1), "pairs", kCode));
  EXPECT_TRUE(
      IsRefusal(CreateAfter([](auto& s) { s.players.resize(kMaxPlayers + 1); }),
                "120001 players; the limit is 120000", kCode));
}

TEST(MarketChangeTest, CountsEveryDifferenceAndDescribesTheFirstFew) {
  const Market before = Market::Create({.players = {"ann", "bo", "cy"},
                                        .arms = {{"north", 1, {0, 1, 2}},
                                                 {"south", 1, {0}},
                                                 {"east", 1, {0}}}})
                            .value();
  const Market now = Market::Create({.players = {"ann", "bo", "di"},
                                     .arms = {{"north", 2, {1, 0}},
                                              {"south", 1, {1}, {}, {{0.5}}},
                                              {"west", 1, {2}}}})
                         .value();
  const Market after = ChangedMarket(before, now).value();
  const auto lines = [](const DifferenceList& list) {
    std::string text;
    for (const Message& each : list.first)
      text += each.code + ": " + each.Text() + "\n";
    return text;
  };
  EXPECT_EQ(lines(MarketDifferences(before, after, true, 100)),
            R"(player_left: player "cy" left
player_joined: player "di" joined
seats_changed: the seats of arm "north" went from 1 to 2
ranking_changed: arm "north" ranks its players in another order
arm_left: arm "east" left
arm_joined: arm "west" joined
pair_disallowed: player "ann" with arm "south" is no longer allowed
pair_allowed: player "bo" with arm "south" is now allowed
prior_changed: the prior has changed
)");
  const DifferenceList back =
      MarketDifferences(after, ChangedMarket(after, before).value(), false, 1);
  EXPECT_EQ(lines(back), "player_returned: player \"cy\" came back\n");
  EXPECT_EQ(*back.first[0].text.Find<Name>("player"), Name{"cy"});
  EXPECT_EQ(back.count, 7);
}

}  // namespace
}  // namespace stablemate
