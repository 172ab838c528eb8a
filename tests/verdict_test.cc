// What a result says of itself: never more than was shown, and what to do next.

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "tests/support/study_cli.h"

namespace stablemate {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

Words Market() { return {"--market", kExampleMarket}; }

// Fills in every row of the open batch, with `reward(row number)`.
template <typename Reward>
Ending TellAll(const StudyCli& study, Reward reward) {
  Words sheet = study.Ask();
  for (size_t row = 1; row < sheet.size(); ++row)
    absl::StrAppend(&sheet[row], reward(row));
  return study.Tell(sheet);
}

TEST(WrongNoiseTest, LearnSaysWhatWasSeenAndCertifiesNothing) {
  const Words learn =
      OnExample("learn") + Words{"--noise-sd", "0.001", "--simulate-sd", "0.5"};
  const Json result = RunForJson(learn, 3);
  EXPECT_EQ(result.at("status"), "budget_exhausted");
  EXPECT_GT(result.at("noise_conflict").at("observed_sd"), 0.1);
  EXPECT_EQ(result.at("estimates").at("ann").at("low"), nullptr);
  EXPECT_EQ(RunForJson(learn + Words{"--in-process"}, 3), result);
  EXPECT_THAT(RunCli(learn).out,
              AllOf(HasSubstr("contradicts the stated noise sd of 0.001"),
                    HasSubstr("set to auto"), Not(HasSubstr("budget"))));
}

TEST(WrongNoiseTest, AStudyKeepsItsRewardsAndGoesOnWithAuto) {
  ServerProcess server;
  const StudyCli study(server, "demo");
  study.Create(Market() + Words{"--noise-sd", "0.001"});
  TellAll(study, [](size_t) { return 0.5; });
  EXPECT_THAT(TellAll(study, [](size_t row) { return row % 2; }).err,
              HasSubstr("contradicts the stated noise sd"));
  const Words rewards = study.Export();
  server.Stop();
  server.Restart();
  EXPECT_TRUE(
      FailedWith(RunCli(study.Command("budget", {"--max-matchings=1e8"})), 1,
                 "a larger budget cannot help"));
  for (const Words& other : {Words{"--noise-sd", "0.0001"},
                             Words{"--noise-sd", "auto", "--minimize"}}) {
    EXPECT_TRUE(FailedWith(RunCli(study.Command("create", Market() + other)), 2,
                           "only its noise sd can change"));
  }

  EXPECT_TRUE(FailedWith(
      RunCli(study.Command(
          "create", Market() + Words{"--delta=0.2", "--noise-sd=0.001"})),
      2, "other settings (delta)"));

  study.Create(Market() + Words{"--noise-sd", "auto"});
  server.Stop();
  server.Restart();
  EXPECT_EQ(study.Export(), rewards);
  study.Serve({"--means", kExampleMeans, "--noise-sd", "0.3"});
  const Json result = study.Result();
  EXPECT_EQ(result.at("status"), "certified");
  EXPECT_FALSE(result.contains("noise_conflict"));
  EXPECT_EQ(result.at("rewards"), study.Export().size() - 1);
}

TEST(CostsTest, LearnAndSolveAgreeWhereverTheyRun) {
  const Json cheapest =
      RunForJson(OnExample("solve") + Words{"--minimize"}).at("matching");
  EXPECT_EQ(cheapest.at("ann"), "west");
  for (const Words& noise :
       {Words{}, Words{"--noise-sd", "0.2"},
        Words{"--noise-sd", "auto", "--simulate-sd", "0.2"}}) {
    const Words learn =
        OnExample("learn") + Words{"--minimize", "--delta", "0.001"} + noise;
    const Json result = RunForJson(learn);
    EXPECT_EQ(result.at("matching"), cheapest);
    EXPECT_NEAR(result.at("estimates").at("ann").at("mean"), 0.15, 0.15);
    EXPECT_EQ(RunForJson(learn + Words{"--in-process"}), result);
  }
}

TEST(NoiseFlagsTest, MistakesAreNamed) {
  for (const auto& [flags, message] :
       {std::pair(Words{"--noise-sd", "unknown"}, "a number or auto"),
        {{"--noise-sd", "auto", "--algorithm", "adaptive"}, "as a number"},
        {{"--noise-sd", "auto", "--reward-range", "0,1"}, "excludes"},
        {{"--simulate-sd", "1"}, "has a reward range"},
        {{"--noise-sd", "1", "--simulate-sd", "0"}, "above 0"}})
    EXPECT_TRUE(FailedWith(RunCli(OnExample("learn") + flags), 2, message));
}

TEST(ReplayTest, EveryResultSaysThatItIsAboutTheLog) {
  ServerProcess server;
  const StudyCli first(server, "first");
  first.Create(Market());
  first.Serve({"--means", kExampleMeans});
  EXPECT_EQ(first.Result().at("replayed"), false);
  const TempFolder folder;
  const Words replay = {
      "--replay", folder.Write("log.csv", RunCli(first.Command("export")).out)};
  const Words settings = Market() + Words{"--tolerance", "0.1"};

  const StudyCli second(server, "second");
  second.Create(settings);
  second.Serve(replay);
  server.Stop();
  server.Restart();
  const Words learn = Words{"learn"} + settings + replay;
  for (const Words& command :
       {learn, learn + Words{"--in-process"}, second.Command("show")}) {
    EXPECT_EQ(RunForJson(command).at("replayed"), true);
    EXPECT_THAT(RunCli(command).out,
                AllOf(HasSubstr("within 0.1 of the log's own averages"),
                      Not(HasSubstr("of the true ones"))));
  }
}

TEST(SpentBudgetTest, TwelveSheetsAreTwelveBatchesAndTheAdviceFits) {
  const ServerProcess server;
  const StudyCli study(server, "demo");
  study.Create(Market() + Words{"--reward-range", "1,5", "--max-batch", "1",
                                "--max-matchings", "12"});
  for (int sheet = 0; sheet < 12; ++sheet)
    TellAll(study, [sheet](size_t row) { return 1 + (row + sheet) % 5; });
  EXPECT_GT(study.Result(3).at("suggested_tolerance"), 0);
  EXPECT_THAT(RunCli(study.Command("show")).out,
              AllOf(HasSubstr(", in 12 batches of certified."),
                    Not(HasSubstr("round")), Not(HasSubstr("--algorithm"))));
}

TEST(TerminalTest, LinesBreakBetweenWords) {
  const auto words = [](const std::string& text) -> Words {
    return absl::StrSplit(text, absl::ByAnyChar(" \r\n"), absl::SkipEmpty());
  };
  const Words learn = OnExample("learn") + Words{"--in-process"};
  for (const int columns : {50, 70, 80}) {
    const Ending ending =
        Process(Words{"/bin/sh", "-c", R"(exec "$@" >&2 2>/dev/null)", "-",
                      kProgram} +
                    learn,
                {.terminal_columns = columns})
            .Wait();
    EXPECT_EQ(words(ending.err), words(RunCli(learn).out));
    for (const auto& line : absl::StrSplit(ending.err, absl::ByAnyChar("\r\n")))
      EXPECT_LE(line.size(), columns) << line;
  }
}

// Whether another program listens on this port of 127.0.0.1.
bool IsTaken(uint16_t port) {
  const int probe = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const int on = 1;  // As the server does, ignore connections that have closed.
  setsockopt(probe, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  const sockaddr_in address = {.sin_family = AF_INET,
                               .sin_port = htons(port),
                               .sin_addr = {htonl(INADDR_LOOPBACK)}};
  const bool taken = bind(probe, reinterpret_cast<const sockaddr*>(&address),
                          sizeof address) != 0 &&
                     errno == EADDRINUSE;
  close(probe);
  return taken;
}

TEST(DefaultServerTest, CommandsLookWhereServeListens) {
  if (IsTaken(7450)) GTEST_SKIP() << "another program has the default port";
  const TempFolder data;
  Process server = StartCli({"serve", "--data-dir", data.path()});
  ASSERT_EQ(server.WaitForLine("listening on "), "127.0.0.1:7450");
  EXPECT_EQ(RunCli(Words{"study", "create", "demo"} + Market()).exit_code, 0);
  EXPECT_EQ(
      RunCli({"oracle", "--study", "demo", "--means", kExampleMeans}).exit_code,
      0);
  EXPECT_EQ(RunForJson({"study", "list"}).at("studies").at(0).at("status"),
            "certified");
}

}  // namespace
}  // namespace stablemate
