#include <gtest/gtest.h>

#include <sstream>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "tools/files/layouts/market_writer.h"
#include "tools/files/layouts/test_files.h"

namespace stablemate {
namespace {

void ExpectMarket(const std::string& file, const std::string& market,
                  const std::string& warnings = "") {
  const Loaded inputs = LoadContents({.market = file});
  EXPECT_EQ(ShowMarket(inputs), market) << file;
  EXPECT_EQ(ShowWarnings(inputs), warnings) << file;
}

void ExpectError(const std::string& file, const std::string& start,
                 absl::StatusCode code = absl::StatusCode::kInvalidArgument) {
  const Loaded inputs = LoadContents({.market = file});
  EXPECT_EQ(inputs.inputs.status().code(), code) << start;
  EXPECT_EQ(ShowMarket(inputs).substr(0, start.size()), start);
}

TEST(MarketFileTest, EveryLayoutGivesTheSameMarket) {
  for (const char* file : {
           "arm,choice 1,choice 2\nn,p10,p2\ns,p2\ne\n",
           "ARM,Choices\nn,p10,p2\ns,p2\ne\n",
           "arm,choice 1,...\nn,p10,,p2\ns,p2\ne\n",
           "2nd choice,1st choice,arm\np2,p10,n\n,p2,s\n,,e\n",
           "arm,player,score\nn,p2,-1\ns,p2,0\nn,p10,3\ne,,\n",
           "Rank;Player;Arm;Note\n2;p2;n;x\n1;p2;s\n1;p10;n\n;;e\n",
           "who,n,s,e\np2,0,0,\np10,1\n",
           "player,n,s,e\np2,0,0,\np10,1\n",
           "Title\n\n;n;s;e\np2;0,25;0;\np10;0,5;;\n",
           ",,,,\n,x,n,s,e\n,p2,0,0,\n,p10,1,,\n",
           R"({"arms": [{"name": "n", "ranking": ["p10", "p2"]},
               {"name": "s", "ranking": ["p2"]}, {"name": "e"}]})",
           ("\uFEFF"
            R"( {"players": ["p2", "p10"], "arms": [
               {"name": "n", "rankingIndices": [1, 0]},
               {"name": "s", "ranking": ["p2"]}, {"name": "e"}]})"),
       }) {
    ExpectMarket(file, "p2 p10 | n: p10 p2 | s: p2 | e:");
  }
}

TEST(MarketFileTest, NamesMayBeTheWordsOfAHeader) {
  ExpectMarket("arm,choice 1\nn,rank\narm,player,rank\n",
               "player rank | n: rank | arm: player rank");
}

TEST(MarketFileTest, ReadsCapacities) {
  for (const char* file : {
           "arm,capacity,choice 1\nn,2.0,a,b\ns,0,a\n",
           "arm,player,rank,capacity\nn,a,1,\nn,b,2,2\ns,a,1,0\n",
           R"({"arms": [{"name": "n", "capacity": 2, "ranking": ["a", "b"]},
                        {"name": "s", "capacity": 0, "ranking": ["a"]}]})",
       }) {
    ExpectMarket(file, "a b | n*2: a b | s*0: a");
  }
  ExpectMarket("arm,capacity,choice 1\nn,,a\n", "a | n: a",
               "no capacity is given for 1 arm (\"n\"); using 1");
  ExpectMarket("arm,player,rank,capacty\nn,a,1,2\n", "a | n*2: a");
}

TEST(MarketFileTest, KeepsAListedOrderOfPlayersAndMergesSpellings) {
  ExpectMarket("x,2,1\n9.0,5,\n3.0,6,5\n", "9 3 | 2: 3 9 | 1: 3");
  ExpectMarket(R"({"players": ["9.0", "3"],
                   "arms": [{"name": "n", "ranking": ["3.0", "9"]}]})",
               "9 3 | n: 3 9");
  ExpectMarket("arm,choice 1\nn,1.0,007,7\ns,1\n",
               "1 007 7 | n: 1 007 7 | s: 1");
}

TEST(MarketFileTest, EqualScoresKeepFileOrder) {
  const std::string file = "arm,player,score\nn,b,1\nn,c,2\nn,a,1\n";
  ExpectMarket(file, "a b c | n: c b a",
               "market:4: arm \"n\" gives equal scores to player \"b\" and "
               "player \"a\"; ties, in 1 arm, keep file order");
  EXPECT_EQ(ShowWarnings(LoadContents({.market = file, .two_sided = true})),
            "");
  EXPECT_EQ(ShowMarket(LoadContents(
                {.market = "arm,player\nn,b\nn,a\n", .two_sided = true})),
            "a b | n: b a");
}

TEST(MarketFileTest, SaysWhatItLeavesOut) {
  ExpectMarket(
      "id,n,s,mail\na,5,6,a@x\nb,6,5,b@x\n", "a b | n: b a | s: a b",
      "market:1: ignored the column \"mail\", which holds text and no number");
  ExpectMarket("arm,choice 1,notes\nn,a,b\n", "a | n: a",
               "market:1: ignored the column \"notes\", which is not headed as "
               "a choice");
  for (const char* above : {"Year,2024\n", ",East,,West\n"}) {
    ExpectMarket(absl::StrCat(above, "x,n,s,e\na,4,5,6\n"),
                 "a | n: a | s: a | e: a",
                 "market:1: skipped as a title, "
                 "like all above the header on line 2");
  }
  ExpectMarket("x,n\na,4\nTotal,5\n", "a Total | n: Total a",
               "market:3: read player \"Total\" like any other; if it holds "
               "totals, delete it");
}

TEST(MarketFileTest, QuestionsNamesThatLookWrong) {
  ExpectMarket("a,0.5,1.0\nb,4,5\n", "b | 0.5: b | 1: b",
               "market:1: the matrix has arm \"0.5\"; is its header missing?");
  ExpectMarket("s,n\n0.5,1\n", "0.5 | n: 0.5",
               "market:1: the matrix has player \"0.5\"; are the names in its "
               "first column?");
  ExpectMarket("arm,choice 1\nn,Bo,1.1\ns,bo.,11\n",
               "1.1 11 Bo bo. | n: Bo 1.1 | s: bo. 11",
               "market: player \"Bo\" and player \"bo.\" look alike, but are "
               "read as different names");
}

TEST(MarketFileTest, NamesTheLineAndCause) {
  const std::pair<std::string, const char*> cases[] = {
      {"arm,choice 1\n", "market: the market is empty"},
      {"name,mail,town\nann,a@x,Rome\nbo,b@x,Oslo\n", "market:1: the columns"},
      {"player,choice 1\na,n\n", "market:1: these are the players' lists"},
      {"arm,choice 3,choice 3\n", "market:1: the header has one choice twice"},
      {"arm,choice 1\nn,a\nn,b\n",
       "market:3: arm \"n\" already has a row, on line 2"},
      {"arm,choice 1\nn,1,1.0\n",
       "market:2: arm \"n\" lists player \"1\" twice"},
      {"arm,choice 1\n,a\n", "market:2: the arm's name is empty"},
      {"arm,choice 1,capacity\nn,a,1,b\n", "market:2: the row has 4 cells"},
      {"arm,choice 1\nn," + std::string(201, 'x'), "market:2: player \"xx"},
      {"arm,capacity,choice 1\nn,-1,a\n",
       "market:2: \"-1\" in column \"capacity\" is not a whole number"},
      {"arm,capacity,choice 1\nn,1.5,a\n", "market:2: \"1.5\" in column"},
      {"arm,capacity,choice 1\nn,3e9,a\n", "market:2: \"3e9\" in column"},
      {"arm,player\nn,a\n",
       "market:1: the header has no column \"score\" or \"rank\""},
      {"arm,player,score,rank\nn,a,1,1\n",
       "market: this may be pair rows with scores (--columns"},
      {"arm,player,score\nn,a,\n", "market:2: column \"score\" is empty"},
      {"arm,player,score\nn,,1\n", "market:2: the player's name is empty"},
      {"arm,player,rank\nn,a,1\ns,a,1\nn,a,2\n",
       "market:4: arm \"n\" lists player \"a\" twice, here and on line 2"},
      {"arm,player,rank,capacity\nn,a,1,2\nn,b,2,3\n",
       "market:3: arm \"n\" has capacity 3 here, but 2"},
      {"x,n,n\na,1,2\n", "market:1: arm \"n\" heads two columns"},
      {"x,n\na,1\na,2\n",
       "market:3: player \"a\" already has a row, on line 2"},
      {"x,n,s\na,#REF!,1\nb,1,2\n",
       "market:2: \"#REF!\" in column \"n\" is not a number"},
      {"x,n,s\na,1,1\nb,NaN,2\n", "market:3: \"NaN\" in column \"n\""},
      {"x,n,s\na,1 000,1\n", "market:2: \"1 000\" in column \"n\""},
      {"x,n\na,yes\n", "market:1: the columns \"x\", \"n\" fit no layout"},
      {"x,n,,s\na,1,2,3\n",
       "market:2: \"2\" is in column 3, which has no name"},
      {"n,s\na,1,2\nb,3,4\n", "market:2: the row has 3 cells"},

      {"{\"arms\": [\n{\"name\": \"n\"\n\"capacity\": 2}]}",
       "market:3: not a market in JSON"},
      {"{\"arms\": [\n{\"nmae\": \"n\"}]}",
       "market:2: not a market in JSON: unknown field \"nmae\""},
      {"{\"players\": [\"anna\"], \"arms\": [\n{\"name\": \"n\", \"ranking\": "
       "[\"ana\"]}]}",
       "market:2: arm \"n\" ranks \"ana\", who is not in \"players\"; did you "
       "mean \"anna\"?"},
      {R"({"players": ["a\u0000"]})",
       R"(market:1: player "a\u0000" holds a zero)"},
      {R"({"players": ["1", "1.0"]})", "market: player \"1\" is listed twice"},
      {R"({"players": ["a"], "arms": [{"name": "n", "rankingIndices": [1]}]})",
       "market: arm \"n\" ranks player index 1"},
  };
  for (const auto& [file, start] : cases) ExpectError(file, start);
}

TEST(MarketFileTest, StopsAtTheLineThatPassesALimit) {
  std::string players = "arm,player,rank\n";
  std::string arms = players;
  for (int i = 0; i < kMaxPlayers + 5; ++i) {
    absl::StrAppend(&players, "n,", i, ",1\n");
    absl::StrAppend(&arms, i, ",a,1\n");
  }
  std::string pairs = "arm,choice 1\n";
  std::string list;
  for (int i = 0; i < 2000; ++i) absl::StrAppend(&list, ",", i);
  for (int i = 0; i < 2005; ++i) absl::StrAppend(&pairs, i, list, "\n");
  constexpr auto kExhausted = absl::StatusCode::kResourceExhausted;
  ExpectError(players, "market:120002: too many players", kExhausted);
  ExpectError(arms, "market:120002: too many arms", kExhausted);
  ExpectError(pairs, "market:2002: too many pairs", kExhausted);
}

TEST(MarketFileTest, JsonThatNoMarketNeedsIsRefusedBeforeItIsParsed) {
  const auto expect_refused = [](const std::string& part, int count,
                                 const std::string& things) {
    std::string file = "{\"arms\":\n[";
    for (int i = 0; i < count; ++i) file += part;
    ExpectError(file, "market:2: too many " + things,
                absl::StatusCode::kResourceExhausted);
  };
  expect_refused("[", 100, "levels of brackets");
  expect_refused("{},", kMaxArms + 1, "arms");
  expect_refused("\"p\",", kMaxPlayers + 1, "players");
  std::string arm = "{\"ranking\": [";
  for (int i = 0; i < 1999; ++i) arm += "0,";
  expect_refused(arm + "0]},", 2001, "pairs");
  expect_refused("0,", 5'500'000, "JSON values");
  expect_refused("1", 2 << 20, "bytes in one JSON value");
}

TEST(MarketFileTest, BracketsInAJsonNameAreNotCounted) {
  const std::string name(100, '[');
  ExpectMarket(absl::StrCat(R"({"arms": [{"name": "\")", name,
                            R"(", "ranking": ['a)", name, "']}]}"),
               absl::StrCat("a", name, " | \"", name, ": a", name));
}

TEST(MarketWriterTest, WrittenFilesReadBack) {
  for (const int capacity : {1, 3}) {
    const Market market = *Market::Create(
        {.players = {"=a", "b, c"},
         .arms = {{"-n", capacity, {1, 0}}, {"s", 1, {1}}, {"e"}}});
    const std::vector<double> means = {0.1, 1.0 / 3, 1};
    std::ostringstream lists;
    std::ostringstream pairs;
    WriteMarket(market, lists);
    WriteMeans(market, means, pairs);
    EXPECT_EQ(lists.str(),
              capacity == 1
                  ? "arm,choice 1,choice 2\n'-n,\"b, c\",'=a\ns,\"b, c\"\ne\n"
                  : "arm,capacity,choice 1,choice 2\n"
                    "'-n,3,\"b, c\",'=a\ns,1,\"b, c\"\ne,1\n");
    const Loaded inputs =
        LoadContents({.market = lists.str(), .means = pairs.str()});
    ASSERT_EQ(ShowWarnings(inputs), "");
    EXPECT_EQ(*inputs->market, market);
    EXPECT_EQ(inputs->means, means);
  }
}

}  // namespace
}  // namespace stablemate
