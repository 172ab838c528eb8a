#include "tools/files/layouts/inputs.h"

#include <gtest/gtest.h>

#include <cstdio>
#include <utility>

#include "tools/files/layouts/test_files.h"

namespace stablemate {
namespace {

using Names = std::vector<std::string>;
using Values = std::vector<double>;

constexpr char kMarket[] = "arm,choice 1,choice 2\nnorth,bo,ann\nsouth,ann\n";
constexpr char kShown[] = "ann bo | north: bo ann | south: ann";

TEST(InputsTest, MeansGoByPairAndTheSourceKeepsItsOwnOrder) {
  for (const char* means :
       {"player,arm,mean\nbo,south,\"0,9\"\nbo,north,0\nann,south,0.2\nann,"
        "north,1\n",
        "x,south,notes,north\nbo,0.9,late,0\nann,0.2,,1\n"}) {
    const auto inputs = LoadContents({.market = kMarket, .means = means});
    ASSERT_EQ(ShowMarket(inputs), kShown);
    EXPECT_EQ(inputs->means, (Values{1, 0.2, 0}));
    EXPECT_EQ(inputs->arm_means, Values{});
    EXPECT_EQ(inputs->source.players, (Names{"bo", "ann"}));
    EXPECT_EQ(inputs->source.arms, (Names{"south", "north"}));
    EXPECT_EQ(inputs->source.rows.size(), 4);
    EXPECT_EQ(Show(inputs.remarks.warnings.back()),
              "dropped 1 pair that only means has (\"bo\" with \"south\").");
  }
}

TEST(InputsTest, ReplayKeepsEveryRow) {
  const auto inputs =
      LoadContents({.market = "arm,choice 1\n1,Jose\u0301\n",
                    .replay = "player,arm,reward,arm_reward\nJos\u00E9,1.0,3,"
                              "4\nJos\u00E9,1,5,6\n"});
  ASSERT_EQ(ShowWarnings(inputs), "");
  EXPECT_EQ(inputs->source.players, Names{"Jose\u0301"});
  EXPECT_EQ(inputs->source.arms, Names{"1"});
  ASSERT_EQ(inputs->source.rows.size(), 2);
  EXPECT_EQ(inputs->source.rows[1].value, 5);
  EXPECT_EQ(inputs->source.rows[1].arm_value, 6);
  EXPECT_TRUE(inputs->source.has_arm_values);
  EXPECT_EQ(inputs->means, Values{});
}

TEST(InputsTest, DropsUnsharedPairsWithOneWarning) {
  const auto inputs =
      LoadContents({.market = kMarket,
                    .means = "player,arm,mean\nz10,north,1\nz9,north,1\nann,"
                             "north,1\nann,suoth,1\nbo,north,1\n"});
  EXPECT_EQ(ShowMarket(inputs),
            "ann bo z9 z10 | north: bo ann | south: | suoth:");
  EXPECT_EQ(
      ShowWarnings(inputs),
      "dropped 1 pair that only market has (\"ann\" with \"south\") and 3 "
      "pairs that only means has (\"z9\" with \"north\", \"z10\" with "
      "\"north\", \"ann\" with \"suoth\").\nOnly means has arm \"suoth\"; "
      "did you mean \"south\"?");
}

TEST(InputsTest, SuggestsForASlipInOneRowOfEitherFile) {
  const std::string right = "n,anna,1\ns,anna,1\n";
  const std::string wrong = "n,anna,1\ns,Anna,1\n";
  const auto hint = [](const std::string& market, const std::string& means) {
    const std::string warning =
        ShowWarnings(LoadContents({.market = "arm,player,rank\n" + market,
                                   .means = "arm,player,mean\n" + means}));
    return warning.substr(warning.find('\n') + 1);
  };
  EXPECT_EQ(hint(right, wrong),
            "Only means has player \"Anna\"; did you mean \"anna\"?");
  EXPECT_EQ(hint(wrong, right),
            "Only market has player \"Anna\"; did you mean \"anna\"?");
}

TEST(InputsTest, NoSharedPairIsAnError) {
  const std::string market = "arm,choice 1\nnorth,ann\n";
  EXPECT_EQ(
      ShowMarket(LoadContents({.market = market, .means = "x,north\nAnn,1\n"})),
      "means: no pair is also in market; there are 1 pair that only "
      "market has (\"ann\" with \"north\") and 1 pair that only means has "
      "(\"Ann\" with \"north\"). Only means has player \"Ann\"; did you "
      "mean \"ann\"?");
  EXPECT_TRUE(
      ShowMarket(LoadContents({.market = market,
                               .means = "player,arm,mean\nnorth,ann,1\n"}))
          .ends_with("Are players and arms swapped in one of the files?"));
}

TEST(InputsTest, TwoSidedNeedsNoMarket) {
  const auto inputs = LoadContents(
      {.capacities = "a,b\nn,2\ns,1\n",
       .means = "player,arm,mean,Arm mean\nb,s,1,2\nb,n,3,4\na,n,5,0\n",
       .two_sided = true});
  ASSERT_EQ(ShowMarket(inputs), "a b | n*2: a b | s: b");
  EXPECT_EQ(inputs->means, (Values{5, 3, 1}));
  EXPECT_EQ(inputs->arm_means, (Values{0, 4, 2}));
  EXPECT_TRUE(inputs.remarks.warnings.empty());
}

TEST(InputsTest, OneSidedIgnoresArmValuesThatAreIncompleteOrOffScale) {
  const auto inputs =
      LoadContents({.market = "arm,choice 1\nn,a,b\n",
                    .means = "player,arm,mean,arm_mean\na,n,1,7\nb,n,1,\n",
                    .scale = RewardScale{}});
  ASSERT_EQ(
      ShowWarnings(inputs),
      "means:1: ignored the column \"arm_mean\", which is empty in 1 row");
  EXPECT_EQ(inputs->arm_means, Values{});
}

TEST(InputsTest, ReadsCapacitiesUnderAnyTwoNames) {
  for (const char* capacities :
       {"Site,Seats\nnorth,2\nsouth,0\n",
        "Title\nSite;Seats\nsouth;0\nnorth;2,0\n",
        "capacity,site\n2,north\n0,south\n2,north\n", ",0\nnorth,2\nsouth,0\n",
        "Seats,Site\n2,north\n0,south\n",
        "note,capacity,arm\nx,2,north\ny,0,south\n", "north,2\nsouth,0\n",
        "north,south\n2,0\n", ",south,north\nseats,0,2\n",
        ",Site,Town,Min,Max students\n1,north,x,1,2\n2,south,y,0,0\n",
        R"({"north": 2, "south": 0})"}) {
    const auto inputs =
        LoadContents({.market = kMarket, .capacities = capacities});
    EXPECT_EQ(ShowMarket(inputs), "ann bo | north*2: bo ann | south*0: ann");
    EXPECT_EQ(ShowWarnings(inputs), "");
  }
}

TEST(InputsTest, WarnsOfOverriddenAndOmittedCapacities) {
  const auto inputs =
      LoadContents({.market = "arm,capacity,choice 1\nn,2,a\ns,3,a\ne,,a\n",
                    .capacities = "arm,capacity\nn,5\n"});
  EXPECT_EQ(ShowMarket(inputs), "a | n*5: a | s*3: a | e: a");
  EXPECT_EQ(ShowWarnings(inputs),
            "capacities:2: arm \"n\" has capacity 5 here, but 2 in market; the "
            "capacities file overrides it for 1 arm\n"
            "no capacity is given for 1 arm (\"e\"); using 1");
}

TEST(InputsTest, NamesTheFileLineAndCause) {
  const std::string both = "player,arm,mean,arm_mean\n";
  const std::pair<InputFiles, std::string> cases[] = {
      {{.capacities = "a,b\nnroth,2\n"},
       "capacities:2: the market has no arm \"nroth\"; did you mean "
       "\"north\"?"},
      {{.capacities = "a,b\nnorth,2\nnorth,3\n"},
       "capacities:3: arm \"north\" has capacity 3 here, but 2 on line 2"},
      {{.capacities = "a,b\nnorth,two\nsouth,3\n"}, "capacities:2: \"two\""},
      {{.capacities = "a,b\nnorth,\n"}, "capacities:2: column \"b\" is empty"},
      {{.capacities = "a,b\n"}, "capacities:1: no capacity follows"},
      {{.means = both}, "means: no pair follows the header"},
      {{.means = both + "a,n,1\nb,n,1\na,n,1\n"},
       "means:4: player \"a\" lists arm \"n\" twice, here and on line 2"},
      {{.means = "player,arm,note\n1,2,x\n"},
       "means:1: the header has no column \"mean\""},
      {{.means = "player,mean\n1,3\n"},
       "means:1: the header has no column \"arm\""},
      {{.means = "player,arm,reward\n"},
       "means:1: the header has no column \"mean\"; it has \"player\", "
       "\"arm\", \"reward\"; a file with \"reward\" "
       "goes with --replay"},
      {{.replay = "x,n\na,1\n"},
       "replay:1: the header has no column \"player\", \"arm\" or \"reward\"; "
       "it has \"x\", \"n\"; name them with --columns"},
      {{.means = "x,n\na,1\n", .two_sided = true},
       "means:1: --two-sided needs"},
      {{.replay = "player,arm,reward\n", .two_sided = true},
       "replay:1: the header has no column \"arm_reward\""},
      {{.means = both + "a,n,1,\n", .two_sided = true},
       "means:2: column \"arm_mean\" is empty"},
      {{.means = "x,n\na,1\nb,5\n", .scale = RewardScale{}},
       "means:3: the reward 5 is outside the reward range 0,1; give the range "
       "with --reward-range"},
      {{.means = both + "a,n,1,-1\n",
        .two_sided = true,
        .scale = RewardScale{}},
       "means:2: the reward -1 is outside"},
      {{.means = both, .replay = both}, "give only one of"},
  };
  for (auto [contents, start] : cases) {
    contents.market = kMarket;
    const auto inputs = LoadContents(contents);
    EXPECT_TRUE(absl::IsInvalidArgument(inputs.inputs.status())) << start;
    EXPECT_EQ(ShowMarket(inputs).substr(0, start.size()), start);
  }
  EXPECT_TRUE(ShowMarket(LoadContents({.means = both}))
                  .starts_with("--market is required"));
}

TEST(InputsTest, OneFileMayBeStandardInput) {
  const auto load = [](const InputFiles& files) {
    Remarks remarks;
    return Loaded{LoadInputs(files, remarks)};
  };
  ASSERT_NE(std::freopen(WriteTestFile("in", kMarket).c_str(), "rb", stdin),
            nullptr);
  EXPECT_EQ(ShowMarket(load({.market = "-", .means = "-"})),
            "only one file can be \"-\", standard input");
  EXPECT_EQ(ShowMarket(load({.market = "-"})), kShown);
  EXPECT_EQ(ShowMarket(load({.market = "-"})),
            "standard input: the file is empty");
}

TEST(InputsTest, LoadsASourceAlone) {
  Remarks remarks;
  const auto source =
      LoadSource({.means = WriteTestFile("m", "x,n,s\na,,\nb,,7\n")}, remarks);
  ASSERT_TRUE(source.ok()) << source.status();
  EXPECT_TRUE(remarks.warnings.empty());
  EXPECT_EQ(source->players, (Names{"a", "b"}));
  ASSERT_EQ(source->rows.size(), 1);
  const SourceRow& row = source->rows[0];
  EXPECT_EQ(std::tuple(row.player, row.arm, row.value), std::tuple(1, 1, 7.0));
  EXPECT_EQ(Show(LoadSource({}, remarks).status()),
            "--means or --replay is required");
}

TEST(InputsTest, StrictScoresBreakTiesByTheMeansFile) {
  const auto inputs =
      LoadContents({.market = "x,n,s,e\na,4,4,4\nb,5,5,\n",
                    .means = "x,s,e,n\na,0.5,0.9,0.5\nb,0,,1\n"});
  ASSERT_EQ(ShowWarnings(inputs), "");
  std::vector<Message> warnings;
  EXPECT_EQ(StrictPlayerScores(*inputs.inputs, warnings),
            (Values{1, 2, 3, 2, 1}));
  ASSERT_EQ(warnings.size(), 1);
  EXPECT_EQ(Show(warnings[0]),
            "player \"a\" has equal means for \"s\" and \"n\"; ties, in 1 "
            "player, keep file order");
}

}  // namespace
}  // namespace stablemate
