// `stablemate conformance`, against oracles that are right and wrong.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <csignal>
#include <string>
#include <vector>

#include "tests/support/cli.h"

namespace stablemate {
namespace {

using testing::HasSubstr;

constexpr char kFaultyOracle[] = "tests/support/faulty_oracle";
constexpr int kCases = 11;

Json Check(const Words& flags, const Words& command, int exit_code) {
  const Ending ending =
      RunCli(Words{"conformance", "--json"} + flags + Words{"--"} + command);
  EXPECT_EQ(ending.exit_code, exit_code) << ending;
  return Json::parse(ending.out);
}

std::string CauseInCase(const std::string& name, const std::string& timeout,
                        const Words& command) {
  return Check({"--case", name, "--timeout", timeout}, command, 1)
      .at("cases")
      .at(0)
      .at("cause");
}

Words BuiltInOracle(const std::string& server, const std::string& study,
                    const std::string& replay) {
  return {kProgram,  "oracle", "--server", server,
          "--study", study,    "--replay", replay};
}

TEST(Conformance, TheBuiltInOraclePasses) {
  const Json report = Check({},
                            BuiltInOracle("{server}", "{study}", "{replay}") +
                                Words{"--missing-if-absent"},
                            0);
  EXPECT_EQ(report.at("passed"), kCases);
}

TEST(Conformance, ShowsTheOutputOfAnOracleThatFails) {
  const Ending ending =
      RunCli(Words{"conformance", "--case", "plain,missing", "--"} +
             BuiltInOracle("{server}", "{study}", "{replay}"));
  EXPECT_EQ(ending.exit_code, 1);
  EXPECT_THAT(ending.out,
              testing::MatchesRegex("pass  plain .*\n"
                                    "FAIL  missing +it exited with code 2 .*\n"
                                    ".*the source has no such pair\n"
                                    "1 passed, 1 failed\n"));
}

TEST(Conformance, AcceptsEveryLegalWayOfAnswering) {
  for (const Words& habits :
       std::vector<Words>{{},
                          {"twice"},
                          {"resends-early"},
                          {"many-reports"},
                          {"trial-by-trial", "backwards"},
                          {"trial-by-trial", "many-reports"},
                          {"trial-by-trial", "many-reports", "backwards",
                           "resends-early", "twice"}}) {
    EXPECT_EQ(Check({}, Words{kFaultyOracle} + habits, 0).at("passed"), kCases)
        << testing::PrintToString(habits);
  }
}

struct Fault {
  std::string habit;
  std::string failed_case;
  std::string cause;
};

class ConformanceFault : public testing::TestWithParam<Fault> {};

TEST_P(ConformanceFault, FailsItsOwnCaseAndNoOther) {
  const Json report =
      Check({"--timeout", "4"}, {kFaultyOracle, GetParam().habit}, 1);
  EXPECT_EQ(report.at("passed"), kCases - 1);
  for (const Json& result : report.at("cases")) {
    if (result.at("passed")) continue;
    EXPECT_EQ(result.at("name"), GetParam().failed_case);
    EXPECT_THAT(result.at("cause"), HasSubstr(GetParam().cause));
  }
}

INSTANTIATE_TEST_SUITE_P(
    Each, ConformanceFault,
    testing::ValuesIn(std::vector<Fault>{
        {"transposes", "repeats", "trial 1 of p1 with a2: its place in"},
        {"one-draw", "repeats", "gave the same reward"},
        {"prepends-names", "description-parts", "plus a fraction"},
        {"first-part-only", "batch-parts", "did not answer trial 1 of p1"},
        {"one-field", "combined", "did not answer trial 0 of p1"},
        {"forgets-on-resend", "resend", "carried out twice"},
        {"forgets-on-reconnect", "reconnect", "carried out twice"},
        {"gives-up", "reconnect", "exited with code 1 and did not reconnect"},
        {"new-id", "reconnect", "`oracle_id` changed"},
        {"zero-for-missing", "missing", "belongs in `missing`"},
        {"one-sided", "two-sided", "has 0 `arm_rewards`"},
        {"same-sides", "two-sided", "not 21 plus a fraction"},
        {"panics-at-refusal", "refusal", "exited with code 1"},
        {"forgets-on-refusal", "refusal", "carried out twice"},
        {"exits-badly", "finish", "exited with code 1"},
        {"comes-back", "finish", "attached again"}}),
    [](const testing::TestParamInfo<Fault>& fault) {
      std::string name = fault.param.habit;
      std::ranges::replace(name, '-', '_');
      return name;
    });

TEST(Conformance, FaultsInTheBasicsFailThePlainCase) {
  EXPECT_THAT(CauseInCase("plain", "20", {kFaultyOracle, "wrong-batch"}),
              HasSubstr("`batch_id` 2, which was not sent"));
  EXPECT_THAT(CauseInCase("plain", "20", {kFaultyOracle, "no-attach"}),
              HasSubstr("did not begin with `attach`"));
}

TEST(Conformance, TheTimeoutEndsACase) {
  EXPECT_EQ(CauseInCase("plain", "0.1", {"sleep", "100"}),
            "it did not attach within 0.1 s");
  EXPECT_EQ(CauseInCase("finish", "3", {kFaultyOracle, "lingers"}),
            "it did not exit after `finished` within 3 s");
}

TEST(Conformance, PassesTheCommandsWordsAsTheyAre) {
  const Json report = Check(
      {"--case", "plain"},
      {"printf", "<%s>", "[a,b]", "", "--", "--json", "$HOME;", "id={study}"},
      1);
  EXPECT_EQ(report.at("cases").at(0).at("output"),
            "<[a,b]><><--><--json><$HOME;><id=plain>");
}

TEST(Conformance, WaitsForAnOracleThatTheUserStarts) {
  Process check = StartCli({"conformance", "--case", "reconnect,finish"});
  const std::string server = check.WaitForLine("listening on ");
  const std::string replay = check.WaitForLine("replay file ");
  for (const std::string study : {"reconnect", "finish"}) {
    check.WaitForLine("waiting for an oracle on study " + study);
    EXPECT_EQ(Process(BuiltInOracle(server, study, replay)).Wait().exit_code,
              0);
  }
  const Ending ending = check.Wait();
  EXPECT_EQ(ending.exit_code, 0);
  EXPECT_THAT(ending.out, HasSubstr("2 passed, 0 failed"));
  EXPECT_TRUE(check.home().empty());
}

TEST(Conformance, CtrlCLeavesNoProcessOrFile) {
  const TempFolder folder;
  const std::string pids = folder.Write("pids", "");
  Process check =
      StartCli({"conformance", "--", "sh", "-c",
                R"(trap '' INT; sleep 100 & echo $$ $! >"$0"; wait)", pids});
  ASSERT_TRUE(Eventually([&] { return ReadFile(pids).ends_with('\n'); }));
  const std::string text = ReadFile(pids);
  check.SignalGroup(SIGINT);
  EXPECT_EQ(check.Wait().signal, SIGINT);
  for (const pid_t pid :
       {std::stoi(text), std::stoi(text.substr(text.find(' ')))})
    EXPECT_TRUE(Eventually([pid] { return !IsRunning(pid); }));
  EXPECT_TRUE(check.home().empty());
}

TEST(Conformance, RefusesBadInput) {
  EXPECT_TRUE(FailedWith(RunCli({"conformance", "--case", "plan"}), 2,
                         "there is no \"plan\"; choose from plain, repeats"));
  EXPECT_TRUE(FailedWith(RunCli({"conformance", "--timeout", "0"}), 2,
                         "--timeout must be above 0"));
  EXPECT_TRUE(FailedWith(RunCli({"conformance", "--listen", "0.0.0.0:0"}), 2,
                         "expected a loopback HOST:PORT"));
  EXPECT_TRUE(FailedWith(RunCli({"conformance", "--", "./no-such-oracle"}), 2,
                         "cannot run \"./no-such-oracle\""));
}

}  // namespace
}  // namespace stablemate
