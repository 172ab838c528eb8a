// History, corrections, updates and stragglers, as a coordinator meets them.

#include <gtest/gtest.h>

#include <algorithm>
#include <csignal>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "tests/support/client.h"
#include "tests/support/sheets.h"
#include "tests/support/study_cli.h"

namespace stablemate {
namespace {

constexpr char kMarket[] =
    "arm,choice 1,choice 2\nnorth,bo,ann\nsouth,ann,bo\n";
constexpr char kHeader[] = "player,arm,reward\n";

// Ann likes north best, and bo south.
std::string Taste(const Words& cells) {
  return (cells[kPlayer] == "ann") == (cells[kArm] == "north") ? "5" : "2";
}

std::string Ratings(int each) {
  std::string rows;
  for (int i = 0; i < each; ++i) {
    absl::StrAppend(&rows, "ann,north,", 4 + i % 2, "\nann,south,", 2 + i % 2,
                    "\nbo,north,", 1 + i % 3, "\nbo,south,", 4 + i % 2, "\n");
  }
  return kHeader + rows;
}

class LivingTest : public testing::Test {
 protected:
  explicit LivingTest(const Words& flags = {}) : server_(flags) {}

  std::string File(const std::string& name, const std::string& text) const {
    return folder_.Write(name, text);
  }
  Ending Run(const std::string& verb, const Words& more = {}) const {
    return RunCli(study_.Command(verb, more));
  }
  Ending Correct(const Words& sheet) const {
    return Run("tell",
               {File("fixed.csv", absl::StrJoin(sheet, "\n")), "--correct"});
  }
  void Finish() const {
    for (Words sheet = study_.Ask(); sheet.size() > 1; sheet = study_.Ask())
      ASSERT_TRUE(Said(study_.Tell(Filled(sheet, Taste)), "0 left empty"));
  }

  TempFolder folder_;
  ServerProcess server_;
  const StudyCli study_{server_, "demo"};
  const Words settings_ = {"--market", File("market.csv", kMarket),
                           "--reward-range=1,5"};
  const Json answer_ = {{"ann", "north"}, {"bo", "south"}};
};

TEST_F(LivingTest, AssessSaysHowFarALogGoes) {
  const auto assess = [&](int each) {
    return Words{"assess", "--history", File("log.csv", Ratings(each))} +
           settings_;
  };
  EXPECT_EQ(
      RunForJson(Words{"assess", "--history",
                       File("one.csv", kHeader + std::string("ann,north,3"))} +
                     settings_,
                 3)
          .at("certified_tolerance"),
      nullptr);
  const Json some = RunForJson(assess(12), 3);
  EXPECT_EQ(some.at("matching"), answer_);
  EXPECT_EQ(some.at("history"), (Json{{"log.csv", 48}}));
  EXPECT_EQ(some.at("helpful_trials").size(), 4U);
  Words rows = absl::StrSplit(Ratings(12), '\n', absl::SkipEmpty());
  std::sort(rows.begin() + 1, rows.end());
  EXPECT_EQ(RunForJson(Words{"assess", "--history",
                             File("log.csv", absl::StrJoin(rows, "\n"))} +
                           settings_,
                       3),
            some);
  const double tolerance = some.at("certified_tolerance");
  ASSERT_GT(tolerance, 0);
  RunForJson(assess(12) + Words{absl::StrCat("--tolerance=", tolerance)}, 0);
  RunForJson(assess(12) + Words{absl::StrCat("--tolerance=", 0.98 * tolerance)},
             3);
  study_.Create(settings_ + Words{"--history", folder_.PathOf("log.csv")});
  EXPECT_EQ(study_.Result().at("certified_tolerance"), tolerance);
  EXPECT_EQ(RunForJson(assess(60), 0).at("certified_tolerance"), 0);
}

TEST_F(LivingTest, AFileThatGrowsNeverCountsTwice) {
  study_.Create(settings_ + Words{"--history", File("log.csv", Ratings(5))});
  EXPECT_TRUE(
      Said(Run("observe", {File("log.csv", Ratings(5))}), "Nothing changed"));
  EXPECT_TRUE(Said(Run("observe", {File("log.csv", Ratings(6))}),
                   "24 rewards in place of 20"));
  EXPECT_TRUE(FailedWith(Run("observe", {File("copy.csv", Ratings(6))}), 2,
                         "same rewards as history \"log.csv\""));
  EXPECT_TRUE(absl::StrContains(
      Run("observe", {File("longer.csv", Ratings(7))}).err, "now count twice"));
  EXPECT_TRUE(
      Said(Run("observe", {"--remove", "--name=longer.csv"}), "is removed"));
  EXPECT_EQ(study_.Result().at("history_rewards"), 24);
  study_.Create(settings_ + Words{"--history", File("log.csv", Ratings(5))});
  EXPECT_TRUE(FailedWith(
      Run("create",
          settings_ + Words{"--history", File("log.csv", Ratings(9))}),
      2, "study observe"));
  EXPECT_TRUE(
      Said(Run("observe", {File("log.csv", Ratings(60))}), "now certified"));
  EXPECT_TRUE(Said(Run("observe", {File("log.csv", Ratings(2))}),
                   "no longer certified"));
  EXPECT_TRUE(
      Said(Run("changes"),
           "no longer has the reward 4 of player \"ann\" with arm \"north\""));
}

TEST_F(LivingTest, BadHistoryIsNamedAndChangesNothing) {
  study_.Create(
      {"--market",
       File("sparse.csv", "arm,choice 1,choice 2\nnorth,bo,ann\nsouth,ann\n"),
       "--reward-range=1,5"});
  const Json before = study_.Result();
  const auto observe = [&](const std::string& row, const Words& more = {}) {
    return Run(
        "observe",
        Words{File("log.csv", kHeader + ("ann,north,3\n" + row))} + more);
  };
  EXPECT_TRUE(FailedWith(observe("bo,south,3"), 2,
                         "log.csv:3: history \"log.csv\": the market does not "
                         "allow player \"bo\" with arm \"south\""));
  EXPECT_TRUE(FailedWith(observe("cy,south,3"), 2,
                         "log.csv:3: the study has no player \"cy\""));
  EXPECT_TRUE(FailedWith(observe("ann,south,6"), 2,
                         "log.csv:3: the reward 6 is outside"));
  EXPECT_EQ(study_.Result(), before);
  EXPECT_TRUE(Said(observe("cy,south,3", {"--skip-unknown"}), "with 1 reward"));
}

TEST_F(LivingTest, AnExportIsHistoryForAnyStudyButItsOwn) {
  study_.Create(settings_ + Words{"--history", File("log.csv", Ratings(2))});
  Finish();
  const std::string exported =
      File("export.csv", absl::StrJoin(study_.Export(), "\n"));
  EXPECT_TRUE(FailedWith(Run("observe", {exported}), 2, "own answers"));
  const StudyCli next(server_, "next");
  next.Create(settings_ + Words{"--history", exported});
  EXPECT_EQ(next.Result().at("history_rewards"),
            study_.Result().at("rewards").get<int>() + 8);
  EXPECT_EQ(next.Export().size(), study_.Export().size());
}

TEST_F(LivingTest, ASheetIsNoHistoryAndAnExportStillCorrectsAStudyThatHasSome) {
  study_.Create(settings_ + Words{"--history", File("log.csv", Ratings(2))});
  const Words sheet = Filled(study_.Ask(), Taste);
  EXPECT_TRUE(FailedWith(
      Run("observe", {File("sheet.csv", absl::StrJoin(sheet, "\n"))}), 2,
      "study tell"));
  Finish();
  Words rows = study_.Export();
  const std::string before = File("export.csv", absl::StrJoin(rows, "\n"));
  Words cells = absl::StrSplit(rows.back(), ',');
  cells[2] = "3";
  rows.back() = absl::StrJoin(cells, ",");
  const std::string after = File("edited.csv", absl::StrJoin(rows, "\n"));
  EXPECT_TRUE(Said(Run("tell", {after, "--correct", "--dry-run"}),
                   "Would take 0 answers and 1 correction"));
  EXPECT_TRUE(Said(Run("tell", {after, "--keep-first"}), "Took 0 answers"));
  EXPECT_TRUE(Said(Run("tell", {after, "--correct"}), " is now 3"));
  EXPECT_TRUE(FailedWith(Run("observe", {before}), 2, "own answers"));
}

TEST_F(LivingTest, TheExportOfReplayedRewardsPromisesNoMoreThanTheyDid) {
  study_.Create(settings_);
  study_.Serve({"--replay", File("log.csv", Ratings(2))});
  const Words history =
      settings_ +
      Words{"--history",
            File("export.csv", absl::StrJoin(study_.Export(), "\n"))};
  EXPECT_EQ(Json::parse(RunCli(Words{"assess", "--json"} + history).out)
                .at("replayed"),
            true);
  EXPECT_EQ(RunForJson(StudyCli(server_, "next").Command("create", history))
                .at("replayed"),
            true);
}

TEST_F(LivingTest, LearnTakesHistoryInProcessAndOverGrpcAlike) {
  const Words learn =
      Words{"learn", "--history", File("log.csv", Ratings(3)), "--means",
            File("means.csv", "player,north,south\nann,4.5,2.5\nbo,2,4.5\n")} +
      settings_;
  const Json result = RunForJson(learn);
  EXPECT_EQ(result.at("history_rewards"), 12);
  EXPECT_EQ(result.at("estimates"),
            RunForJson(learn + Words{"--in-process"}).at("estimates"));
}

TEST_F(LivingTest, ACorrectionReopensAStudyAndKeepsTheOldValue) {
  study_.Create(settings_);
  Finish();
  const Json certified = study_.Result();
  const Words rewards = study_.Export();
  Words flipped = rewards;
  for (std::string& row : flipped) {
    if (row.starts_with("ann,north,5")) row[10] = '2';
  }
  EXPECT_TRUE(FailedWith(study_.Tell(flipped), 2, "--correct"));
  EXPECT_TRUE(Said(Correct(flipped), "no longer certified, and is open again"));
  server_.Stop(SIGKILL);
  server_.Restart();
  EXPECT_EQ(study_.Result().at("status"), "running");
  EXPECT_TRUE(Said(Correct(rewards), "now certified"));
  EXPECT_EQ(study_.Result().at("estimates"), certified.at("estimates"));
  EXPECT_TRUE(Said(Run("changes"),
                   "player \"ann\" with arm \"north\", trial 0: 5 is now 2."));
  Words withdrawn = absl::StrSplit(rewards[1], ',');
  withdrawn[2] = "missing";
  EXPECT_TRUE(Said(Correct({rewards[0], absl::StrJoin(withdrawn, ",")}),
                   " is now missing"));
  EXPECT_EQ(study_.Export().size(), rewards.size() - 1);
}

TEST_F(LivingTest, ATypoThatContradictsTheNoiseSdCanBeCorrected) {
  study_.Create({"--market", folder_.PathOf("market.csv"), "--noise-sd=1"});
  const Words first = study_.Ask();
  study_.Tell(Filled(first, "500"));
  study_.Tell(Filled(study_.Ask(), Taste));
  ASSERT_TRUE(study_.Result(3).contains("noise_conflict"));
  EXPECT_TRUE(Said(Correct(Filled(first, Taste)), "open again"));
}

TEST_F(LivingTest, TellSaysHowToRecordASwap) {
  study_.Create(settings_);
  EXPECT_TRUE(
      FailedWith(study_.Tell({study_.Ask()[0], "demo,1,1,ann,north,7,3"}), 2,
                 "study observe"));
}

TEST_F(LivingTest, AnUpdateSaysWhatChangedAndKeepsTheEvidence) {
  study_.Create(settings_);
  Finish();
  const Json before = study_.Result();
  const Words update = {"--market",
                        File("now.csv",
                             "arm,capacity,choice 1,choice "
                             "2\nnorth,2,cy,ann\nsouth,1,ann,cy\neast,1,cy\n")};
  EXPECT_TRUE(Said(Run("update", update + Words{"--dry-run"}), "dry run"));
  EXPECT_EQ(study_.Result(), before);
  EXPECT_TRUE(Said(
      Run("update", update),
      "Player \"bo\" left.\nPlayer \"cy\" joined.\n"
      "The seats of arm \"north\" went from 1 to 2.\nArm \"east\" joined.\n"
      "The study is no longer certified"));
  EXPECT_TRUE(Said(Run("update", update), "Nothing changed"));
  server_.Stop(SIGKILL);
  server_.Restart();
  // Ann's comparison is still sure, so only the newcomer has trials.
  EXPECT_EQ(study_.Ask({"--player=ann", "--player=bo"}).size(), 1U);
  EXPECT_FALSE(study_.Result().at("matching").contains("bo"));
  EXPECT_EQ(study_.Result().at("players"), 2);
  study_.Create(settings_);
  study_.Create(update + Words{"--reward-range=1,5"});

  EXPECT_TRUE(Said(Run("update", {"--market", folder_.PathOf("market.csv")}),
                   "\"bo\" came back"));
  EXPECT_EQ(study_.Result().at("status"), "certified");
  EXPECT_EQ(study_.Result().at("matchings"), before.at("matchings"));
}

TEST_F(LivingTest, ABadUpdateChangesNothing) {
  study_.Create(settings_);
  const Json before = study_.Result();
  EXPECT_TRUE(FailedWith(
      Run("update", {"--market",
                     File("shut.csv", "arm,capacity,choice 1\nnorth,0,ann\n")}),
      2, "leaves no pair"));
  EXPECT_TRUE(
      FailedWith(Run("update", {"--tolerance=-1"}), 2, "tolerance must"));
  EXPECT_TRUE(FailedWith(
      Run("update", {"--market", File("other.csv", "arm,choice 1\nx,y\n")}), 2,
      "none of the study's"));
  EXPECT_TRUE(FailedWith(Run("update"), 2, "--market"));
  EXPECT_EQ(study_.Result(), before);
}

TEST_F(LivingTest, AProofUnderOneToleranceIsKeptThroughOthers) {
  study_.Create(settings_ + Words{"--tolerance=1"});
  Finish();
  EXPECT_TRUE(Said(Run("update", {"--tolerance=0"}), "open again"));
  EXPECT_LE(study_.Result().at("certified_tolerance"), 1);
  EXPECT_TRUE(Said(Run("update", {"--tolerance=1"}), "now certified"));
}

TEST_F(LivingTest, ThePapersAlgorithmsRefuseAllOfIt) {
  const Words adaptive = settings_ + Words{"--algorithm=adaptive"};
  const std::string log = File("log.csv", Ratings(1));
  EXPECT_TRUE(FailedWith(Run("create", adaptive + Words{"--history", log}), 2,
                         "as published"));
  study_.Create(adaptive);
  for (const Ending& ending :
       {Run("observe", {log}), Run("update", {"--tolerance=0"}), Run("advance"),
        Correct(Filled(study_.Ask(), "3"))})
    EXPECT_TRUE(FailedWith(ending, 2, "as published"));
}

TEST_F(LivingTest, AnOracleLivesThroughAnUpdateAndServesTheNewcomer) {
  study_.Create(settings_);
  const Client client({.address = server_.address()});
  // It has an id like that of release 0.1.0's oracle, and answers nothing.
  const std::string old_attach =
      "study_id: 'demo' oracle_id: '0123456789abcdef'";
  std::optional<RewardStream> old(std::in_place, client, old_attach);
  Process oracle = StartCli(study_.OracleCommand(
      {"--player=ann", "--means",
       File("means.csv", "player,north,south,east\nann,4,2,5\nbo,2,4,1\n")}));
  server_.process().WaitForError("oracle=\"cli-");
  EXPECT_TRUE(Said(
      Run("update",
          {"--market", File("now.csv", kMarket + std::string("east,ann\n"))}),
      "joined"));
  EXPECT_TRUE(Is(old->Finish(), absl::StatusCode::kUnavailable, "updated"));
  EXPECT_TRUE(
      Eventually([&] { return study_.Ask({"--player=ann"}).size() == 1; }));
  Run("advance");
  oracle.Signal(SIGKILL);
  oracle.Wait();

  Run("update",
      {"--market", File("now.csv", kMarket + std::string("west,bo\n"))});
  old.emplace(client, old_attach);
  for (const Trial& trial : TrialsOf(old->NextBatch())) EXPECT_LT(trial.arm, 2);
}

class StragglerTest : public LivingTest,
                      public testing::WithParamInterface<Words> {
 protected:
  StragglerTest() : LivingTest(GetParam()) {}
};

TEST_P(StragglerTest, AdvanceIsLikeTellingTheRestAsMissingButTakesItLater) {
  const StudyCli told(server_, "told");
  const auto only_ann = [](const char* others) {
    return [others](const Words& cells) {
      return cells[kPlayer] == "ann" ? Taste(cells) : others;
    };
  };
  told.Create(settings_);
  told.Tell(Filled(told.Ask(), only_ann("missing")));
  study_.Create(settings_);
  const Words sheet = study_.Ask();
  study_.Tell(Filled(sheet, only_ann("")));
  EXPECT_TRUE(
      Said(Run("advance", {"--batch=1"}), "closed with 2 trials unanswered"));
  EXPECT_TRUE(Said(Run("advance", {"--batch=1"}), "Nothing changed"));
  EXPECT_EQ(study_.Result(), told.Result());

  EXPECT_TRUE(Said(study_.Tell(Filled(sheet, Taste)), "2 late rewards"));
  EXPECT_TRUE(Said(study_.Tell(Filled(sheet, Taste)), "Took 0 answers"));
  EXPECT_EQ(study_.Result().at("history_rewards"), 2);
}

INSTANTIATE_TEST_SUITE_P(StoredOrNot, StragglerTest,
                         testing::Values(Words{}, Words{"--in-memory"}));

}  // namespace
}  // namespace stablemate
