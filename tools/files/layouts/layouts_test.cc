// People's own forms and headings, and the flags that say how to read them.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "tools/files/layouts/test_files.h"

namespace stablemate {
namespace {

using testing::HasSubstr;

constexpr char kMarket[] = "arm,choice 1\noak,ida,jon,kim\nelm,kim,ida,jon\n";
constexpr char kChoices[] =
    "player,choice 1\nida,elm,oak\njon,oak,elm\nkim,oak,elm\n";
constexpr char kWishes[] = "ida: elm oak | jon: oak elm | kim: oak elm";

// Each player's arms, best first; or the error.
std::string ShowWishes(const Loaded& loaded) {
  if (!loaded.inputs.ok()) return ShowMarket(loaded);
  const Market& market = *loaded->market;
  std::string shown;
  for (PlayerId player = 0; player < market.num_players(); ++player) {
    std::vector<PairId> pairs(market.pairs_of_player(player).begin(),
                              market.pairs_of_player(player).end());
    std::ranges::stable_sort(pairs, {}, [&](PairId pair) {
      return loaded->means[pair] * (loaded->means_are_ranks ? 1 : -1);
    });
    absl::StrAppend(&shown, player == 0 ? "" : " | ",
                    market.player_name(player), ":");
    for (const PairId pair : pairs)
      absl::StrAppend(&shown, " ", market.arm_name(market.arm_of(pair)));
  }
  return shown;
}

TEST(LayoutsTest, ThePlayersFormsAllGiveTheSameWishes) {
  for (
      const char* file : {
          kChoices,
          "Timestamp,Email,\"Your name\n\",\"Your first "
          "pick\n(required)\",Second pick\n"
          "1/2/26,i@x,ida,elm,oak\n1/2/26,j@x,jon,oak,elm\n1/3/"
          "26,k@x,kim,oak,elm\n",
          "Name,Rank your top 2 [oak],Rank your top 2 "
          "[elm]\nida,2nd,1st\njon,1st choice,2nd choice\nkim,First,Second\n",
          "Name,Labs [2nd choice],Labs [1st "
          "choice]\nida,oak,elm\njon,elm,oak\nkim,elm,oak\n",
          "\"\",\"student\",\"rank_oak\",\"rank_elm\"\n\"1\",\"ida\",2,"
          "1\n\"2\",\"jon\",1,2\n\"3\",\"kim\",1,2\n",
          "Unnamed: "
          "0,user,item,rating\n0,ida,elm,5\n1,ida,oak,1\n2,jon,oak,4\n3,jon,"
          "elm,2\n4,kim,oak,3\n5,kim,elm,2\n",
          "Rating (5 = best),ida,jon,kim\noak,1,2,2\nelm,2,1,1\n",
          "Name,Favourite,Second "
          "choice\nida,elm,oak\njon,oak,elm\nkim,oak,elm\n",
          "Name,Choice 1,Backup\nida,elm,oak\njon,oak,elm\nkim,oak,elm\n",
          "student,pref_0,pref_1\nida,elm,oak\njon,oak,elm\nkim,oak,elm\n",
          "student,Choice,Choice.1\nida,elm,oak\njon,oak,elm\nkim,oak,elm\n",
          "Zeit;Wer;Klasse;Erstwunsch;Zweitwunsch\n9:01;ida;7b;elm;oak\n9:02;"
          "jon;7b;oak;elm\n9:03;kim;7a;oak;elm\n",
          "Name,Rank your 2 favourite labs 1-2 (best to worst) [oak],Rank your "
          "2 favourite labs 1-2 (best to worst) "
          "[elm]\nida,2,1\njon,1,2\nkim,1,2\n",
          "Name,Interest [oak],Interest [elm]\nida,1 - Low,2 - High\njon,2 - "
          "High,1 - Low\nkim,2 - High,1 - Low\n",
          "StartDate,Progress,Q1,Q2_1,Q2_2\nStart Date,Progress,Your name,Rank "
          "the labs - oak,Rank the labs - elm\n"
          "\"{\"\"ImportId\"\":1}\",a,b,c,d\n1/2/26,100,ida,2,1\n1/2/"
          "26,100,jon,1,2\n1/2/26,90,kim,1,2\n",
          "Respondent ID,Name,Rank the labs,\n,Open-Ended "
          "Response,oak,elm\n71,ida,2,1\n72,jon,1,2\n73,kim,1,2\n",
          "Distance "
          "learning\nx,class,oak,elm\nida,2nd,.1,.2\njon,1st,.9,.3\nkim,2nd,.6,"
          ".5\n",
          R"({"students": {"ida": ["elm", "oak"], "jon": ["oak", "elm"], "kim": ["oak", "elm"]}})",
          "ida,jon,kim\nelm,oak,oak\noak,elm,elm\n",
          "rank,ida,jon,kim\n1st,elm,oak,oak\n2nd,oak,elm,elm\n",
          "ida: elm, oak\njon: oak, elm\nkim: oak, elm\n",
          "ida,elm;oak\njon,oak;elm\nkim,oak;elm\n",
          "who,wishes\nida,\"['elm', 'oak']\"\njon,\"['oak', "
          "'elm']\"\nkim,\"['oak', 'elm']\"\n",
          "who,ranking\nida,\"elm, oak\"\njon,\"oak, elm\"\nkim,\"oak, elm\"\n",
          R"({"ida": ["elm", "oak"], "jon": ["oak", "elm"], "kim": ["oak", "elm"]})",
          R"({"oak": {"ida": 0.1, "jon": 0.9, "kim": 0.6}, "elm": {"ida": 0.2, "jon": 0.3, "kim": 0.5}})",
          R"([{"id": "ida", "prefs": ["elm", "oak"]}, {"id": "jon", "prefs": ["oak", "elm"]},
               {"id": "kim", "prefs": ["oak", "elm"]}])",
      }) {
    for (const bool as_means : {false, true}) {
      InputFiles files{.market = kMarket};
      (as_means ? files.means : files.choices) = file;
      const Loaded loaded = LoadContents(files);
      EXPECT_EQ(ShowWishes(loaded), kWishes) << file << ShowReadings(loaded);
      EXPECT_EQ(ShowWarnings(loaded), "") << file;
    }
    const Loaded loaded = LoadContents({.market = kMarket, .prior = file});
    ASSERT_EQ(ShowWarnings(loaded), "") << file;
    const std::vector<double>& prior = loaded->market->prior().players;
    EXPECT_EQ(prior[1] < prior[0], loaded->market->prior_is_ranks())
        << "ida prefers elm in " << file;
  }
}

TEST(LayoutsTest, ReadsPrefLibWithTiesAndByNumberOrName) {
  const char* const market = "arm,choice 1\noak,1,2,3\nelm,3,2,1\n";
  const std::string head =
      "# DATA TYPE: toi\n# NUMBER VOTERS: 3\n# ALTERNATIVE NAME 1: oak\n# "
      "ALTERNATIVE NAME 2: elm\n";
  const Loaded named =
      LoadContents({.market = market, .choices = head + "2: 2,1\n1: {1, 2}\n"});
  EXPECT_EQ(ShowWishes(named), "1: elm oak | 2: elm oak | 3: oak elm");
  EXPECT_EQ(named->means, (std::vector<double>{2, 1, 2, 1, 1, 1}));
  EXPECT_EQ(
      ShowWishes(LoadContents({.market = "arm,choice 1\n1,1,2,3\n2,3,2,1\n",
                               .choices = head + "3: 2,1\n"})),
      "1: 2 1 | 2: 2 1 | 3: 2 1");
  EXPECT_THAT(ShowWishes(LoadContents(
                  {.market = market, .choices = head + "2: 2,1\n"})),
              HasSubstr("has 2 voters, but says that it has 3"));
  EXPECT_EQ(ShowWishes(
                LoadContents({.market = market, .choices = head + "3: 2,7\n"})),
            "choices:5: the file names no alternative 7");
  EXPECT_THAT(ShowWishes(LoadContents(
                  {.market = market, .choices = head + "3: {2,1\n"})),
              HasSubstr("choices:5: expected a PrefLib order"));

  Loaded older;
  older.inputs =
      LoadInputs({.market = WriteTestFile("m", market),
                  .choices = WriteTestFile(
                      "old.soc", "2\n1,oak\n2,elm\n3,3,2\n1,1,2\n2,2,1\n")},
                 older.remarks);
  EXPECT_EQ(ShowWishes(older), "1: oak elm | 2: elm oak | 3: elm oak");
}

TEST(LayoutsTest, FindsTheSeatsWhereverTheyAre) {
  for (const char* file : {
           "score,oak,elm\nida,9,5\njon,8,4\nkim,7,6\nSeats,2,1\n",
           "lab,places,ida,jon,kim\noak,2,9,8,7\nelm,1,5,4,6\n",
           "oak,2,ida,jon,kim\nelm,1,kim,ida,jon\n",
           ",oak,elm\ncapacity,2,1\n1,ida,kim\n2,jon,ida\n3,kim,jon\n",
           R"({"oak": {"capacity": 2, "preferences": ["ida", "jon", "kim"]},
               "elm": {"capacity": 1, "preferences": ["kim", "ida", "jon"]}})",
       }) {
    EXPECT_EQ(ShowMarket(LoadContents({.market = file, .choices = kChoices})),
              "ida jon kim | oak*2: ida jon kim | elm: kim ida jon")
        << file;
  }
}

TEST(LayoutsTest, SaysHowEachFileWasRead) {
  EXPECT_EQ(
      ShowReadings(LoadContents(
          {.market = "mail,Lab,1st,2nd\no@x,oak,ida,jon\ne@x,elm,jon,NA\n",
           .capacities = "Lab,n\noak,2\nelm,1\n",
           .choices = "Student,Year,oak,elm\nida,3,1,\njon,2,2,1\n"})),
      "read market as the arms' ranking lists along rows, best first; arms "
      "from \"Lab\", choices from \"1st\" to \"2nd\"; "
      "1 cell such as \"NA\" taken as empty; left out \"mail\"; 2 players, 2 "
      "arms, 3 pairs, no seats given\n"
      "read choices as a matrix with players down, lower is better; players "
      "from \"Student\", arms from \"oak\" to \"elm\"; "
      "left out \"Year\"; 2 players, 2 arms, 3 pairs\n"
      "read capacities as capacities; arms from \"Lab\", seats from \"n\"; 2 "
      "arms, 3 seats\n");
}

TEST(LayoutsTest, NumbersThatMayBeRanksAreRefusedUnlessTheReleaseReadTheFiles) {
  InputFiles files{.market = "student,oak,elm\nida,1,2\njon,2,3\nkim,3,1\n",
                   .choices = kChoices};
  const std::string doubt =
      "market: the numbers may be scores, where higher is better (--better "
      "market:higher), or ranks, where 1 is best (--better market:lower)";
  EXPECT_EQ(ShowMarket(LoadContents(files)), doubt);
  EXPECT_EQ(ShowWarnings(LoadContents({.market = files.market})),
            doubt + "; took the first");
  EXPECT_EQ(ShowMarket(LoadContents(
                {.market = files.market, .reading = {.strict = true}})),
            doubt);
  for (const char* file : {"market", ""}) {
    files.reading.given = {{"better", "lower", file}};
    EXPECT_EQ(ShowMarket(LoadContents(files)),
              "ida jon kim | oak: ida jon kim | elm: kim ida jon");
  }
  files.reading.given = {{"better", "higher", "market"}};
  EXPECT_EQ(ShowMarket(LoadContents(files)),
            "ida jon kim | oak: kim jon ida | elm: jon ida kim");
}

TEST(LayoutsTest, RefusesWhatMayHaveBeenLeftOutOrTurnedAround) {
  const std::pair<InputFiles, const char*> cases[] = {
      {{.market = "lab,Aantal,1st,2nd\noak,2,ida,jon\nelm,3,jon,ida\n"},
       "or hold the seats (--columns market:capacity=2)"},
      {{.market = kMarket,
        .choices = "Name,1st,Not wanted\nida,elm,oak\njon,oak,elm\n"},
       "or hold a choice (--columns choices:choice=2,choice=3)"},
      {{.market = kMarket,
        .choices =
            "student,lab,Note\nida,oak,1\nida,elm,2\njon,oak,2\njon,elm,1\n"},
       "--better choices:higher"},
      {{.market = kMarket,
        .choices = "student,lab,rank\nida,oak,1\nida,elm,99\n"},
       "--unacceptable choices:99"},
      {{.market = "student,1st,2nd\nida,oak,elm\n",
        .choices = "lab,1st\noak,ida\nelm,ida\n"},
       "or the two files are swapped"},
      {{.market = kMarket,
        .choices = "Sent,Name,Rank [oak],Rank "
                   "[elm]\n9:01,ida,1,2\n9:02,,2,1\n9:03,kim,2,1\n"},
       "choices:3: the player's name is empty"},
      {{.market = kMarket,
        .choices = "Sent,Name,1st,2nd\n9:01,ida,oak,elm\n9:02,ida,elm,oak\n"},
       "choices:3: player \"ida\" already has a row"},
  };
  for (const auto& [files, said] : cases) {
    const Loaded loaded = LoadContents(files);
    EXPECT_FALSE(loaded.inputs.ok()) << said;
    EXPECT_THAT(ShowMarket(loaded), HasSubstr(said));
  }
}

TEST(LayoutsTest,
     NamesThatLookLikeHeadingsKeepTheirMeaningInTheReleasesLayouts) {
  for (const char* arms :
       {"Time,Vogue", "Lab [north],Lab [south]", "First,Second"}) {
    const std::string header = absl::StrCat("student,", arms, "\n");
    const Loaded loaded =
        LoadContents({.market = header + "ann,9,3\nMax Child,8,4\n",
                      .means = header + "ann,.9,.1\nMax Child,.8,.2\n"});
    ASSERT_EQ(ShowWarnings(loaded), "") << arms;
    EXPECT_EQ(absl::StrJoin(loaded->market->arm_names(), ","), arms);
    EXPECT_EQ(loaded->market->num_pairs(), 4);
  }
  EXPECT_EQ(
      ShowMarket(LoadContents(
          {.market = "arm,parking spaces,first,choice 1\noak,20,x,Spots,Rex\n",
           .means = "dog,oak\nSpots,8\nRex,7\n"})),
      "Rex Spots | oak: Spots Rex");
}

TEST(LayoutsTest, AnEmptyListInJsonKeepsItsPlace) {
  EXPECT_EQ(
      ShowWishes(LoadContents(
          {.market = "arm,choice 1\n1,1,2,3\n2,1,2,3\n",
           .choices = "[[1,2],[],[2,1]]",
           .reading = {.given = {{"layout", "lists", "choices"},
                                 {"header", "no"},
                                 {"columns", "player=none", "choices"}}}})),
      "1: 1 2 | 2: | 3: 2 1");
}

TEST(LayoutsTest, AFlagForAllFilesDoesNotTurnMeansAround) {
  InputFiles files{.market = "student,oak,elm\nida,1,2\njon,2,1\n",
                   .means = "player,arm,mean\nida,oak,1\nida,elm,2\n",
                   .reading = {.given = {Option{"better", "lower"}}}};
  EXPECT_FALSE(LoadContents(files)->means_are_ranks);
  files.means = "x,oak,elm\nida,0.1,0.2\n";
  EXPECT_THAT(ShowWarnings(LoadContents(files)),
              HasSubstr("--better means:lower"));
}

TEST(LayoutsTest, TheFlagsThatARefusalOffersChoose) {
  InputFiles files{.market = "arm,choice 1\n1,1,2,3\n2,1,2,3\n3,1,2,3\n",
                   .choices = "1,2,3,1\n2,3,1,2\n3,2,1,3\n"};
  EXPECT_EQ(ShowWishes(LoadContents(files)),
            "choices: this may be the players' ranking lists along rows "
            "without a header (--layout choices:lists --header choices:no), "
            "or a matrix with players down and no header (--layout "
            "choices:matrix --header choices:no)");
  files.reading.given = {{"layout", "lists", "choices"},
                         {"header", "no", "choices"}};
  EXPECT_EQ(ShowWishes(LoadContents(files)), "1: 2 3 1 | 2: 3 1 2 | 3: 2 1 3");
  files.reading.given[0].value = "matrix";
  EXPECT_EQ(ShowWishes(LoadContents(files)), "1: 3 1 2 | 2: 2 3 1 | 3: 2 1 3");
}

TEST(LayoutsTest, FlagsNameColumnsByHeadingStartOrNumber) {
  const char* const both =
      "s,l,By the student,By the "
      "lab\nida,oak,2,1\nida,elm,1,2\njon,oak,1,2\njon,elm,2,3\nkim,oak,1,"
      "3\nkim,elm,2,1\n";
  InputFiles files{.market = both,
                   .choices = both,
                   .reading = {.given = {{"columns", "player=s,arm=2"},
                                         {"columns", "rank=by the l", "market"},
                                         {"columns", "rank=3", "choices"}}}};
  const Loaded loaded = LoadContents(files);
  EXPECT_EQ(ShowMarket(loaded),
            "ida jon kim | oak: ida jon kim | elm: kim ida jon");
  EXPECT_EQ(ShowWishes(loaded), kWishes);
  EXPECT_TRUE(files.reading.CheckAllUsed().ok());
  files.reading.given.push_back({"columns", "ignore=Yaer"});
  EXPECT_EQ(Show(files.reading.CheckAllUsed()),
            "--columns: no file has a column \"Yaer\"");
  files.reading.given = {{"columns", "arm=lab", "market"}};
  EXPECT_THAT(
      ShowMarket(LoadContents(files)),
      HasSubstr(
          "market:1: the header has no column \"lab\"; it has \"s\", \"l\""));
}

TEST(LayoutsTest, AValueMayMeanNotAcceptable) {
  InputFiles files{.market = kMarket,
                   .choices = "Rank,oak,elm\nida,0,1\njon,1,2\nkim,1,0.0\n"};
  EXPECT_THAT(ShowWishes(LoadContents(files)),
              HasSubstr("choices:2: rank 0 may count as the best"));
  files.reading.given = {{"unacceptable", "0", "choices"}};
  EXPECT_EQ(ShowWishes(LoadContents(files)),
            "ida: elm | jon: oak elm | kim: oak");
}

TEST(LayoutsTest, NaIsANameIfAFileShowsThatItIs) {
  EXPECT_EQ(ShowMarket(LoadContents({.market = "arm,choice 1\nn,EU,NA\n",
                                     .means = "x,n\nEU,0.5\nNA,0.5\n"})),
            "EU NA | n: EU NA");
  EXPECT_EQ(
      ShowMarket(LoadContents({.market = "arm,choice 1\nn,NA,EU\ns,EU,NA\n"})),
      "EU NA | n: NA EU | s: EU NA");
  EXPECT_EQ(ShowMarket(LoadContents(
                {.market = "arm,choice 1\nn,EU,NA\n",
                 .reading = {.given = {Option{"unacceptable", "none"}}}})),
            "EU NA | n: EU NA");
}

TEST(LayoutsTest, ANameWithACommaIsNoList) {
  EXPECT_EQ(ShowMarket(LoadContents(
                {.market = "arm,choices\nn,\"Lee, B\"\ns,Ann Lee\n"})),
            "Ann Lee Lee, B | n: Lee, B | s: Ann Lee");
}

TEST(LayoutsTest, AColumnThatBothMatricesShareGetsAWarning) {
  EXPECT_THAT(ShowWarnings(LoadContents(
                  {.market = "x,Floor,n,s\na,3,9,4\nb,7,5,6\nc,5,4,8\n",
                   .means = "x,Floor,n,s\na,3,.9,.4\nb,7,.5,.6\nc,5,.1,.8\n"})),
              HasSubstr("--columns ignore=Floor"));
}

TEST(LayoutsTest, RanksAreSimulatedAsEvenlySpacedMeans) {
  InputFiles files{.market = kMarket,
                   .choices = kChoices,
                   .scale = RewardScale{.low = 1, .high = 4}};
  EXPECT_THAT(
      LoadContents(files)->means,
      testing::Pointwise(testing::DoubleEq(), {2.0, 3.0, 3.0, 2.0, 3.0, 2.0}));
  files.scale->minimize = true;
  EXPECT_THAT(
      LoadContents(files)->means,
      testing::Pointwise(testing::DoubleEq(), {3.0, 2.0, 2.0, 3.0, 2.0, 3.0}));
}

TEST(LayoutsTest, APerCentIsAFractionOnlyWhereThatFitsTheScale) {
  const auto mean = [](double high) {
    const Loaded loaded = LoadContents({.market = "arm,choice 1\nn,a\n",
                                        .means = "x,n\na,85%\n",
                                        .scale = RewardScale{.high = high}});
    return loaded.inputs.ok() ? absl::StrCat(loaded->means[0])
                              : ShowMarket(loaded);
  };
  EXPECT_EQ(mean(1), "0.85");
  EXPECT_EQ(mean(100), "85");
  EXPECT_THAT(
      mean(10),
      HasSubstr(
          "means:2: \"85%\" would be 0.85, on a scale that goes up to 10"));
  EXPECT_THAT(ShowMarket(LoadContents({.market = "x,n\na,70\nb,85%\n"})),
              HasSubstr("market:3: \"85%\" would be 0.85"));
}

}  // namespace

}  // namespace stablemate
