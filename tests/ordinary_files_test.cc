// Files as people keep them. Each folder of tests/data/ordinary-files has the
// commands to run on it, one a line.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <string>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "tests/support/cli.h"
#include "tests/support/server_process.h"

namespace stablemate {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::Not;

constexpr char kFolder[] = "tests/data/ordinary-files";

struct Wanted {
  // The last command's, as "ida-oak jon-"; unchecked if empty.
  std::string matching;
  // In what the commands print.
  std::string said;
  // Empty if there must be none, but for pairs that one file lacks and for a
  // sheet without keys.
  std::string warning;
  // With these flags added to the last command, it gives `matching_with_flags`.
  Words flags;
  std::string matching_with_flags;
  bool refused = false;
};

const std::map<std::string, Wanted> kCases = {
    {"arm-table-as-matrix", {.said = "running: 3 players, 2 arms"}},
    {"attribute-column-as-arm", {"ida-oak jon- kim-elm", "left out \"Year\""}},
    {"headerless-lists", {"ida-oak jon-elm kim-"}},
    {"json-array", {"ida-oak jon- kim-elm", "as JSON"}},
    {"json-dict-of-lists", {"ida-oak jon- kim-elm"}},
    {"line-break-in-heading", {"ida-oak jon-elm"}},
    {"list-in-one-cell", {.said = ": 3 players, 2 arms"}},
    {"log-with-missing",
     {.matching = "ida-oak jon-elm", .warning = "skipped 1 row"}},
    {"na-as-player", {.said = "running: 2 players, 2 arms"}},
    {"no-break-space", {"Ida Rowe-oak jon-"}},
    {"numeric-id-lists", {"1-1 2-2 3-3"}},
    {"own-headings", {"ida-oak jon-elm kim-"}},
    {"percent-on-0-100-sheet", {.said = "ida,oak,70,1,0\nida,elm,85,1,0\n"}},
    {"players-ranking-lists", {"ida-oak jon-elm kim-"}},
    {"rank-matrix", {"ida-oak jon-elm kim-ash"}},
    {"rank-zero-is-best",
     {.warning = "rank 0 may count as the best",
      .flags = {"--unacceptable=market:0"},
      .matching_with_flags = "ida-oak jon- kim-elm"}},
    {"rating-log-headings", {"ida-oak jon-elm"}},
    {"seats-column-ignored", {"ida-oak jon-oak kim-elm"}},
    {"sheet-loses-leading-zeros", {.said = "Took 2 answers"}},
    {"sheet-of-deleted-study", {.warning = "an earlier, deleted study"}},
    {"sheet-renames-arm",
     {.said = R"(sheet.csv:2: arm "2.1" may be "2.10")", .refused = true}},
    {"stray-byte-garbles-utf8",
     {.said = "market.csv:2: this line is not valid UTF-8", .refused = true}},
    {"zero-means-not-interested",
     {.warning = "1 player placed at a 0",
      .flags = {"--unacceptable=0"},
      .matching_with_flags = "ida-oak jon- kim-elm"}},
};

std::string MatchingOf(const Words& command) {
  Words pairs;
  const Json matching = RunForJson(command).at("matching");
  for (const auto& [player, arm] : matching.items())
    pairs.push_back(absl::StrReplaceAll(player, {{"\u00A0", " "}}) + "-" +
                    (arm.is_null() ? "" : arm.get<std::string>()));
  return absl::StrJoin(pairs, " ");
}

Words CaseNames() {
  Words names;
  for (const auto& entry : fs::directory_iterator(kFolder))
    names.push_back(entry.path().filename());
  return names;
}

class OrdinaryFilesTest : public testing::TestWithParam<std::string> {};

TEST_P(OrdinaryFilesTest, GiveTheirRightResult) {
  const Wanted& wanted = kCases.at(GetParam());
  const fs::path folder = fs::path(kFolder) / GetParam();
  const ServerProcess server;
  std::ifstream commands(folder / "commands.txt");
  Words command;
  std::string printed;
  bool refused = false;
  for (std::string line; std::getline(commands, line);) {
    command = absl::StrSplit(line, ' ');
    for (std::string& word : command)
      word = word == "SERVER"            ? server.address()
             : fs::exists(folder / word) ? (folder / word).string()
                                         : word;
    const Ending ending = RunCli(command);
    ASSERT_TRUE(ending.exit_code == 0 || ending.exit_code == 2) << ending;
    refused |= ending.exit_code == 2;
    printed += ending.err + ending.out;
  }
  EXPECT_EQ(refused, wanted.refused) << printed;
  EXPECT_THAT(printed, HasSubstr(wanted.said));
  EXPECT_THAT(printed, HasSubstr(wanted.warning));
  for (const std::string& line : Words(absl::StrSplit(printed, '\n'))) {
    const bool allowed = !wanted.warning.empty() ||
                         line.find("warning: dropped") != line.npos ||
                         line.find("no column \"key\"") != line.npos;
    if (!allowed) {
      EXPECT_THAT(line, Not(HasSubstr("warning")));
    }
  }
  if (!wanted.matching.empty()) {
    EXPECT_EQ(MatchingOf(command), wanted.matching);
  }
  if (!wanted.flags.empty()) {
    EXPECT_EQ(MatchingOf(command + wanted.flags), wanted.matching_with_flags);
  }
}

INSTANTIATE_TEST_SUITE_P(, OrdinaryFilesTest, testing::ValuesIn(CaseNames()),
                         [](const auto& test) {
                           return absl::StrReplaceAll(test.param, {{"-", "_"}});
                         });

TEST(CheckTest, ShowsEachFileAsUnderstoodEvenIfALaterOneFails) {
  const TempFolder folder;
  const Words market = {
      "check", "--market",
      folder.Write("labs.csv",
                   "Lab,Seats,1st,2nd\noak,2,ida,jon\nelm,1,jon,\n")};
  const Ending ending =
      RunCli(market + Words{"--choices",
                            folder.Write("form.csv",
                                         "Name,oak,elm\nida,1,\njon,2,1\n")});
  EXPECT_EQ(ending.exit_code, 0) << ending;
  EXPECT_THAT(ending.out, HasSubstr("arm oak, 2 seats  ida > jon\n"));
  EXPECT_THAT(ending.out, HasSubstr("player jon  elm (1) > oak (2)\n"));
  EXPECT_THAT(
      ending.out,
      HasSubstr(
          "The market has 2 players, 2 arms, 3 seats and 3 allowed pairs."));

  const Ending failed = RunCli(
      market + Words{"--choices",
                     folder.Write("twice.csv", "Name,1st,2nd\nida,oak,oak\n")});
  EXPECT_EQ(failed.exit_code, 2);
  EXPECT_THAT(failed.out, HasSubstr("ida > jon"));
  EXPECT_THAT(failed.err,
              HasSubstr("twice.csv:2: player \"ida\" lists arm \"oak\" twice"));
}

TEST(MatchingFileTest, IsWrittenButNeverOverAnInput) {
  const TempFolder folder;
  const std::string market =
      folder.Write("labs.csv", "arm,choice 1\n=oak,ida,jon\n");
  const Words solve = {
      "solve",
      "--market",
      market,
      "--choices",
      folder.Write("form.csv", "player,choice 1\nida,=oak\njon,=oak\n"),
      "--out"};
  ASSERT_EQ(RunCli(solve + Words{folder.PathOf("out.csv")}).exit_code, 0);
  std::string written;
  std::getline(std::ifstream(folder.PathOf("out.csv")), written, '\0');
  EXPECT_EQ(written,
            "player,arm,rank,unmatched\nida,'=oak,1,\njon,,,outranked\n");
  EXPECT_TRUE(FailedWith(RunCli(solve + Words{market}), 2, "would overwrite"));
  EXPECT_TRUE(FailedWith(RunCli(solve + Words{folder.PathOf("no/out.csv")}), 2,
                         "No such file"));
}

}  // namespace

}  // namespace stablemate
