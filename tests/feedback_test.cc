// Slow feedback through the command line: sheets, and oracles that come and go.

#include <gtest/gtest.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <functional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "tests/support/sheets.h"
#include "tests/support/study_cli.h"

namespace stablemate {
namespace {

// Ann and north like each other best, as do bo and south. The rewards are not
// round numbers, so that a sum in another order would show.
std::string Taste(const Words& cells) {
  const bool liked = (cells[kPlayer] == "ann") == (cells[kArm] == "north");
  return absl::StrCat((liked ? 0.7 : 0.1) +
                      std::stoi(cells[kTrial]) * 37 % 11 / 101.0);
}

class FeedbackTest : public testing::Test {
 protected:
  explicit FeedbackTest(const Words& flags = {})
      : server_(flags + Words{"--listen", "unix:" + socket_}) {}

  void Crash() {
    server_.Stop(SIGKILL);
    server_.Restart();
  }

  // Tells whole sheets until the study stops.
  static void Finish(const StudyCli& study, const Rule& rule) {
    for (int batch = 0; batch < 100; ++batch) {
      const Words sheet = study.Ask();
      if (sheet.size() <= 1) return;
      ASSERT_TRUE(Said(study.Tell(Filled(sheet, rule)), "0 left empty"));
    }
    FAIL() << "the study does not stop";
  }

  // Waits until `study_` needs nothing more from ann for now. Its first batch
  // must need something.
  void WaitForAnn() const {
    ASSERT_TRUE(
        Eventually([&] { return study_.Ask({"--player=ann"}).size() == 1; }));
  }

  TempFolder folder_;
  const std::string socket_ = folder_.PathOf("socket");
  ServerProcess server_;
  const StudyCli study_{server_, "demo"};
  const Words market_ = {
      "--market",
      folder_.Write("market.csv",
                    "arm,choice 1,choice 2\nnorth,bo,ann\nsouth,ann,bo\n")};
  // Its first batch has each of the four pairs once.
  const Words uniform_ =
      market_ + Words{"--algorithm=uniform", "--max-batch=2"};
  const Words source_ = {
      "--means",
      folder_.Write("means.csv", "player,north,south\nann,.9,.1\nbo,.1,.9\n")};
  const Json answer_ = {{"ann", "north"}, {"bo", "south"}};
};

TEST_F(FeedbackTest, ShuffledPartsAcrossCrashesEqualWholeSheets) {
  const Rule rule = [](const Words& cells) {
    return cells[kTrial].ends_with('3') ? "missing" : Taste(cells);
  };
  const Words settings = market_ + Words{"--batch-growth=1"};
  const StudyCli whole(server_, "whole");
  whole.Create(settings);
  Finish(whole, rule);

  study_.Create(settings);
  std::mt19937 random(1);
  for (int batch = 0; batch < whole.Result().at("batches"); ++batch) {
    Words rows = Filled(study_.Ask(), rule);
    const Words header = {rows.at(0)};
    rows.erase(rows.begin());
    std::ranges::shuffle(rows, random);
    const auto middle = rows.begin() + std::ssize(rows) / 2;
    const Words late(middle, rows.end());
    ASSERT_TRUE(
        Said(study_.Tell(header + Words(rows.begin(), middle)), "Took"));
    Crash();
    EXPECT_EQ(study_.Ask().size(), 1 + late.size());
    ASSERT_TRUE(Said(study_.Tell(header + late), "; 0 already there"));
  }
  const Json result = study_.Result();
  EXPECT_EQ(result.at("status"), "certified");
  EXPECT_EQ(result.at("matching"), answer_);
  EXPECT_GT(result.at("missing_rewards"), 0);
  EXPECT_EQ(result, whole.Result());
  EXPECT_EQ(study_.Export(), whole.Export());
}

TEST_F(FeedbackTest, QuickRewardsDoNotCountAheadOfSlowOnes) {
  study_.Create(uniform_);
  Json expected = study_.Result();
  const Words sheet = study_.Ask();
  ASSERT_EQ(sheet.at(0), "study,batch,matching,player,arm,trial,key,reward");
  EXPECT_TRUE(Said(
      study_.Tell(Filled(sheet,
                         [](const Words& cells) {
                           return cells[kArm] == "north" ? "1" : "";
                         })),
      "Took 2 answers; 0 already there, 2 left empty. Batch 1 waits for 2"));
  expected["pending_rewards"] = 2;
  EXPECT_EQ(study_.Result(), expected);
  EXPECT_TRUE(
      Said(study_.Tell(Filled(sheet, "1")), "Took 2 answers; 2 already there"));
  EXPECT_EQ(study_.Result().at("rewards"), 4);
}

TEST_F(FeedbackTest, AnOldSheetCountsOnceEvenAfterTheStudyHasStopped) {
  study_.Create(market_ + Words{"--batch-growth=1"});
  const Words first = Filled(study_.Ask(), Taste);
  Finish(study_, Taste);
  const Json result = study_.Result();
  Crash();
  EXPECT_TRUE(Said(study_.Tell(first), "Took 0 answers"));
  EXPECT_EQ(study_.Result(), result);
}

TEST_F(FeedbackTest, ASheetWithAMistakeIsRefusedWholeWithItsLine) {
  study_.Create(uniform_);
  const Words sheet = Filled(study_.Ask(), "1");
  const std::string told = "demo,1,1,bo,south,0,";
  ASSERT_TRUE(Said(study_.Tell({sheet[0], told + "0.5"}), "Took 1 answer;"));
  Crash();
  const Words before = study_.Export();
  for (const auto& [row, cause] :
       std::vector<std::pair<std::string, std::string>>{
           {told + "0.25", "already has another answer: 0.5"},
           {told + "missing", "already has another answer: 0.5"},
           {told + "1.5", "1.5"},
           {told + "good", "\"good\" is not a number"},
           {"demo,1,1,ann,north,0,0", "line 2 has another reward"},
           {"demo,1,1,bo,north,9,1", "trial 9"},
           {"demo,2,1,bo,north,1,1", "batch 2 was never asked"},
           {"demo,1,1,cy,north,0,1", "no player \"cy\""},
           {"other,1,1,bo,north,0,1", "for study \"other\""}}) {
    const Ending ending =
        study_.Tell({sheet[0], "demo,1,1,ann,north,0,1", row});
    EXPECT_TRUE(FailedWith(ending, 2, "sheet.csv:3: "));
    EXPECT_TRUE(FailedWith(ending, 2, cause));
  }
  EXPECT_EQ(study_.Export(), before);
}

TEST_F(FeedbackTest, AMissingRewardIsAskedAgainAndIsNoZero) {
  const std::string alone =
      folder_.Write("alone.csv", "arm,choice 1\nnorth,ann\nsouth,ann\n");
  for (const std::string algorithm : {"certified", "uniform"}) {
    const StudyCli study(server_, algorithm);
    study.Create(
        {"--market", alone, "--algorithm", algorithm, "--max-batch=2"});
    bool asked_again = false;
    for (int batch = 0; batch < 10 && !asked_again; ++batch) {
      study.Tell(Filled(study.Ask(), [&](const Words& cells) -> std::string {
        if (cells[kArm] != "north") return "0.5";
        if (cells[kTrial] == "0") return "missing";
        asked_again = true;
        return "1";
      }));
      Crash();
    }
    EXPECT_TRUE(asked_again) << algorithm;
    const Json result = study.Result();
    EXPECT_EQ(result.at("missing_rewards"), 1);
    EXPECT_EQ(result.at("estimates").at("ann").at("mean"), 1.0);
    EXPECT_EQ(study.Export().size() - 1, result.at("rewards"));
  }
}

TEST_F(FeedbackTest, ATwoSidedSheetNeedsBothRewards) {
  study_.Create(market_ + Words{"--two-sided", "--batch-growth=1"});
  const Words sheet = study_.Ask();
  EXPECT_TRUE(sheet.at(0).ends_with(",reward,arm_reward"));
  EXPECT_TRUE(FailedWith(study_.Tell(Filled(sheet, "1,")), 2,
                         "sheet.csv:2: column \"arm_reward\" is empty"));
  const Ending half = study_.Tell(Filled({sheet[0], sheet[1]}, "1,missing"));
  EXPECT_TRUE(absl::StrContains(half.err, "the whole trial counts as missing"));
  Crash();
  // Both players want north, so its rewards decide, against the market file.
  Finish(study_, [](const Words& cells) {
    return (cells[kArm] == "north" ? "0.9," : "0.1,") + Taste(cells);
  });
  EXPECT_EQ(study_.Result().at("matching"), answer_);
  EXPECT_EQ(study_.Result().at("missing_rewards"), 1);
  EXPECT_EQ(study_.Export().at(0), "player,arm,reward,arm_reward,batch,trial");
}

TEST_F(FeedbackTest, NamesLikeFormulasStayTextAndComeBack) {
  study_.Create({"--algorithm=uniform", "--max-batch=2", "--market",
                 folder_.Write("formulas.csv",
                               "arm,choice 1,choice 2\n"
                               "=1+1,@cmd,\"Lee, Zoë\"\n"
                               "+A1,\"Lee, Zoë\",@cmd\n")});
  const Words sheet = Filled(study_.Ask(), "1");
  EXPECT_TRUE(Said(study_.Tell(sheet), "Took 4 answers"));
  for (const Words& lines : {sheet, study_.Export()}) {
    const std::string text = absl::StrJoin(lines, "\n");
    EXPECT_TRUE(absl::StrContains(text, "'@cmd,'=1+1,")) << text;
    EXPECT_TRUE(absl::StrContains(text, "\"Lee, Zoë\",'+A1,")) << text;
  }
  // A spreadsheet may drop the guards when it saves.
  EXPECT_TRUE(Said(study_.Tell({sheet[0], "demo,1,1,@cmd,=1+1,0,1"}),
                   "1 already there"));
}

TEST_F(FeedbackTest, OraclesThatEachServeOnePlayerEqualOneThatServesAll) {
  study_.Create(market_);
  Process ann = StartCli(study_.OracleCommand(source_ + Words{"--player=ann"}));
  WaitForAnn();
  EXPECT_EQ(study_.Result().at("batches"), 0);
  study_.Serve(source_ + Words{"--player=bo"});
  EXPECT_EQ(ann.Wait().exit_code, 0);
  EXPECT_EQ(study_.Result(), UnbrokenResult(market_ + source_));
}

TEST_F(FeedbackTest, AnOracleWhoseAnswerComesTooLateGoesOn) {
  study_.Create(uniform_);
  Process ann = StartCli(study_.OracleCommand(source_ + Words{"--player=ann"}));
  WaitForAnn();
  ann.Signal(SIGSTOP);
  // The first sheet opens batch 2, which the second answers in ann's place.
  for (int sheet = 0; sheet < 2; ++sheet)
    ASSERT_TRUE(Said(study_.Tell(Filled(study_.Ask(), "0.5")), "Took"));
  ann.Signal(SIGCONT);
  ann.WaitForError("already has another answer: 0.5");
  study_.Serve(source_ + Words{"--player=bo"});
  EXPECT_EQ(ann.Wait().exit_code, 0);
  EXPECT_EQ(study_.Result().at("matching"), answer_);
}

class KeepaliveTest : public FeedbackTest {
 protected:
  KeepaliveTest() : FeedbackTest({"--keepalive=0.5"}) {}
};

TEST_F(KeepaliveTest, ASilentOraclesWorkGoesToAStandby) {
  study_.Create(uniform_);
  Process silent =
      StartCli(study_.OracleCommand(source_ + Words{"--player=ann"}));
  WaitForAnn();
  silent.Signal(SIGSTOP);
  // On a busy machine, its threads may go on for a while after the signal.
  siginfo_t stopped{};
  ASSERT_EQ(waitid(P_PID, silent.pid(), &stopped, WSTOPPED), 0);
  // It attaches second, so it gets ann's trials only once the first is dropped.
  study_.Serve(source_);
  silent.Signal(SIGCONT);
  const Ending ending = silent.Wait();
  EXPECT_EQ(ending.exit_code, 0) << ending;
  EXPECT_TRUE(absl::StrContains(ending.err, "reconnecting")) << ending;
  EXPECT_EQ(study_.Result(), UnbrokenResult(uniform_ + source_));
}

TEST_F(FeedbackTest, AnOracleBacksOffAndComesBack) {
  study_.Create(uniform_);
  Process ann = StartCli(study_.OracleCommand(source_ + Words{"--player=ann"}));
  WaitForAnn();
  server_.Stop(SIGKILL);

  // In the server's place, a socket that hangs up on every caller.
  sockaddr_un address{.sun_family = AF_UNIX};
  socket_.copy(address.sun_path, sizeof address.sun_path - 1);
  unlink(socket_.c_str());
  const int door = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
  ASSERT_EQ(bind(door, reinterpret_cast<sockaddr*>(&address), sizeof address),
            0);
  ASSERT_EQ(listen(door, 1), 0);
  const auto start = std::chrono::steady_clock::now();
  int calls = 0;
  EXPECT_TRUE(Eventually([&] {
    if (close(accept(door, nullptr, nullptr)) == 0) ++calls;
    return calls == 6;
  }));
  close(door);
  // Five waits that double from at least 25 ms. A slow machine only adds time.
  EXPECT_GT(std::chrono::steady_clock::now() - start,
            std::chrono::milliseconds(700));

  server_.Restart();
  study_.Serve(source_ + Words{"--player=bo"});
  EXPECT_EQ(ann.Wait().exit_code, 0);
  EXPECT_EQ(study_.Result(), UnbrokenResult(uniform_ + source_));
}

TEST_F(FeedbackTest, AnExportHasEveryRewardAndReplays) {
  study_.Create(market_ + Words{"--batch-growth=1"});
  Words told;
  Finish(study_, [&told](const Words& cells) {
    told.push_back(absl::StrJoin(
        {cells[kPlayer], cells[kArm], Taste(cells), cells[1], cells[kTrial]},
        ","));
    return Taste(cells);
  });
  const Words lines = study_.Export();
  EXPECT_TRUE(std::ranges::is_permutation(
      lines, Words{"player,arm,reward,batch,trial"} + told));
  const std::string log = folder_.Write("log.csv", absl::StrJoin(lines, "\n"));
  EXPECT_EQ(UnbrokenResult(market_ + Words{"--replay", log}).at("matching"),
            answer_);
}

TEST_F(FeedbackTest, ARaisedBudgetResumesAStudyAcrossCrashes) {
  const Words poor = uniform_ + Words{"--max-matchings=10"};
  study_.Create(poor);
  Process watch = StartCli(study_.Command("watch"));
  watch.WaitForLine("running: ");
  study_.Serve(source_);
  EXPECT_EQ(watch.Wait().exit_code, 3);
  Crash();
  EXPECT_EQ(study_.Result(3).at("matchings"), 10);
  EXPECT_EQ(study_.Ask().size(), 1U);
  EXPECT_TRUE(
      FailedWith(RunCli(study_.Command("budget", {"--max-matchings=9"})), 2,
                 "cannot be lowered"));
  EXPECT_TRUE(Said(RunCli(study_.Command("budget", {"--max-matchings=1e7"})),
                   "is running"));
  Crash();
  study_.Create(poor);
  study_.Serve(source_);
  EXPECT_EQ(study_.Result(), UnbrokenResult(uniform_ + source_));
  EXPECT_TRUE(Said(RunCli(study_.Command("watch")), "certified: "));
}

TEST_F(FeedbackTest, ADeletedStudyStaysDeletedAndLeavesNoRewardToItsSuccessor) {
  StudyCli(server_, "kept").Create(uniform_);
  study_.Create(uniform_);
  study_.Tell(Filled(study_.Ask({"--player=ann"}), "1"));
  const auto list = [&] {
    Words lines;
    const Json all = RunForJson(Words{"study", "list"} + server_.flag());
    for (const Json& study : all.at("studies"))
      lines.push_back(study.at("study").dump() +
                      study.at("pending_rewards").dump());
    return lines;
  };
  Crash();
  EXPECT_EQ(list(), (Words{"\"demo\"2", "\"kept\"4"}));
  EXPECT_TRUE(Said(RunCli(study_.Command("delete")), "is deleted"));
  Crash();
  EXPECT_EQ(list(), Words{"\"kept\"4"});
  study_.Create(uniform_);
  Crash();
  EXPECT_EQ(study_.Export().size(), 1U);
}

TEST_F(FeedbackTest, ANoteBelowTheTrialsIsNotLeftEmpty) {
  study_.Create(uniform_);
  EXPECT_TRUE(Said(study_.Tell(Filled(study_.Ask(), "1") + Words{"Total,,6"}),
                   "Took 4 answers; 0 already there, 0 left empty"));
}

TEST_F(FeedbackTest, AConflictShowsEveryDigitOfTheFirstAnswer) {
  study_.Create(uniform_);
  const Words sheet = study_.Ask();
  study_.Tell(Filled(sheet, "0.33333333"));
  EXPECT_TRUE(FailedWith(study_.Tell(Filled(sheet, "0.333333")), 2,
                         "another answer: 0.33333333;"));
}

}  // namespace
}  // namespace stablemate
