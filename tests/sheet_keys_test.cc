// Sheets that come back changed.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "tests/support/sheets.h"
#include "tests/support/study_cli.h"

namespace stablemate {
namespace {

using testing::HasSubstr;
using testing::UnorderedElementsAre;

Words Changed(Words sheet, const std::string& from, const std::string& to) {
  for (std::string& row : sheet) absl::StrReplaceAll({{from, to}}, &row);
  return sheet;
}

// As release 0.1.0 wrote it.
Words WithoutKeys(Words sheet) {
  for (std::string& row : sheet) {
    Words cells = absl::StrSplit(row, ',');
    cells.erase(cells.begin() + kKey);
    row = absl::StrJoin(cells, ",");
  }
  return sheet;
}

std::string ByArm(const Words& cells) {
  return cells[kArm] == "2.1" ? "0.25" : "0.75";
}

class SheetKeysTest : public testing::Test {
 protected:
  SheetKeysTest() { study_.Create(flags_); }

  void ExpectEachArmHasItsRewards() const {
    EXPECT_THAT(
        study_.Export(),
        UnorderedElementsAre("player,arm,reward,batch,trial",
                             "00417,2.1,0.25,1,0", "00417,2.10,0.75,1,0",
                             "1-2,2.1,0.25,1,0", "1-2,2.10,0.75,1,0"));
  }

  TempFolder folder_;
  ServerProcess server_;
  const StudyCli study_{server_, "demo"};
  // Its first batch has each of the four pairs once.
  const Words flags_ = {
      "--market",
      folder_.Write("market.csv",
                    "arm,choice 1,choice 2\n2.1,00417,1-2\n2.10,1-2,00417\n"),
      "--algorithm=uniform", "--max-batch=2"};
};

TEST_F(SheetKeysTest, KeysOutliveWhatASpreadsheetDoesToNames) {
  const Words sheet =
      Changed(Changed(Changed(Filled(study_.Ask(), ByArm), "2.10", "2.1"),
                      "00417", "417"),
              "1-2", "02-Jan");
  EXPECT_TRUE(Said(study_.Tell(sheet), "Took 4 answers"));
  ExpectEachArmHasItsRewards();
}

TEST_F(SheetKeysTest, ASheetWithoutKeysStaysValidWholeOrRowByRow) {
  const Words sheet = WithoutKeys(Filled(study_.Ask(), ByArm));
  for (size_t row = 1; row < sheet.size(); ++row)
    EXPECT_TRUE(Said(study_.Tell({sheet[0], sheet[row]}), "Took 1 answer"));
  EXPECT_TRUE(Said(study_.Tell(sheet), "4 already there"));
  ExpectEachArmHasItsRewards();
}

TEST_F(SheetKeysTest, AScriptMayPutTheRewardInTheSeventhCell) {
  const Words asked = study_.Ask();
  Words sheet = WithoutKeys(Filled(asked, ByArm));
  sheet[0] = asked[0];
  EXPECT_TRUE(Said(study_.Tell(sheet), "Took 4 answers"));
  ExpectEachArmHasItsRewards();
}

TEST_F(SheetKeysTest, ANameThatAPersonChangedIsRefused) {
  const Words sheet = Filled(study_.Ask(), ByArm);
  for (const char* other : {"1-2", "zed", "418"})
    EXPECT_TRUE(FailedWith(study_.Tell(Changed(sheet, "00417", other)), 2,
                           "this row was asked of player \"00417\""));
}

TEST_F(SheetKeysTest, TheSheetOfADeletedStudyIsRefused) {
  const Words sheet = Filled(study_.Ask(), ByArm);
  ASSERT_EQ(RunCli(study_.Command("delete")).exit_code, 0);
  study_.Create(flags_);
  EXPECT_TRUE(FailedWith(study_.Tell(sheet), 2,
                         "of an earlier study with the same id"));
}

TEST_F(SheetKeysTest, MissingRewardsAreCountedAloud) {
  Words sheet = Filled(study_.Ask(), "NA");
  sheet[1] = absl::StrReplaceAll(sheet[1], {{"NA", "1"}});
  const std::string file = folder_.Write("r.csv", absl::StrJoin(sheet, "\n"));
  EXPECT_TRUE(
      Said(RunCli(study_.Command("tell", {file, "--na-is-empty", "--dry-run"})),
           "Would take 1 answer; 0 already there, 3 left empty"));
  const Ending ending = study_.Tell(sheet);
  EXPECT_TRUE(Said(ending, "Took 4 answers (1 reward and 3 missing)"));
  EXPECT_THAT(ending.err, HasSubstr("--na-is-empty"));
}

TEST_F(SheetKeysTest, AskWritesOverNoAnswerThatTheStudyLacks) {
  const std::string file = folder_.Write(
      "sheet.csv", absl::StrJoin(Filled(study_.Ask(), ByArm), "\n"));
  const Words ask = study_.Command("ask", {"--out", file});
  EXPECT_TRUE(
      FailedWith(RunCli(ask), 2, "has answers that the study does not have"));
  EXPECT_TRUE(Said(RunCli(study_.Command("tell", {file})), "Took 4 answers"));
  EXPECT_EQ(RunCli(ask).exit_code, 0);
  EXPECT_TRUE(Said(RunCli(study_.Command("tell", {file})),
                   "0 already there, 4 left empty"));
  EXPECT_TRUE(FailedWith(RunCli(study_.Command("ask", {"--out", flags_[1]})), 2,
                         "is there already"));
  for (const char* verb : {"show", "export"})
    EXPECT_TRUE(FailedWith(RunCli(study_.Command(verb, {"--out", file})), 2,
                           "which is a sheet of trials"));
}

}  // namespace

}  // namespace stablemate
