// A run that is under way: its progress line, and signals to its processes.

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "tests/support/cli.h"
#include "tests/support/server_process.h"

namespace stablemate {
namespace {

constexpr char kEraseLine[] = "\r\033[K";

// Waits until `learn` has started its oracle.
pid_t OracleOf(const Process& learn) {
  std::vector<pid_t> children;
  if (!Eventually([&] { return !(children = learn.Children()).empty(); }))
    throw std::runtime_error("learn started no oracle");
  return children.front();
}

class InterruptionTest : public testing::Test {
 protected:
  TempFolder folder_;
  // Both arms always give 0, so no number of trials can order them.
  const Words tie_ = {
      "--means", folder_.Write("means.csv", "player,north,south\nann,0,0\n")};
  const Words endless_ = {
      "--market",
      folder_.Write("market.csv", "arm,choice 1\nnorth,ann\nsouth,ann\n"),
      "--algorithm=adaptive", "--max-batch=2", "--max-matchings=1e12"};
  const Words learn_ = Words{"learn"} + endless_ + tie_;
};

TEST_F(InterruptionTest, ATerminalShowsOneProgressLineThatFitsAndIsErased) {
  constexpr int kColumns = 18;
  Process learn = StartCli(learn_, {.terminal_columns = kColumns});
  const auto lines = [&]() -> Words {
    return absl::StrSplit(AfterReadings(learn.err()), kEraseLine);
  };
  ASSERT_TRUE(Eventually([&] { return lines().size() > 3; })) << learn.err();
  learn.SignalGroup(SIGINT);
  const Ending ending = learn.Wait();
  EXPECT_TRUE(absl::StrContains(ending.err, " matchings")) << ending;
  EXPECT_FALSE(absl::StrContains(AfterReadings(ending.err), "\n")) << ending;
  EXPECT_EQ(lines().back(), "");
  for (const std::string& line : lines()) EXPECT_LT(line.size(), kColumns);
}

TEST_F(InterruptionTest, ARunInProcessShowsProgressToo) {
  Process learn =
      StartCli(learn_ + Words{"--in-process"}, {.terminal_columns = 80});
  learn.WaitForError(" batches");
  EXPECT_TRUE(learn.Children().empty());
  learn.SignalGroup(SIGINT);
  EXPECT_EQ(learn.Wait().signal, SIGINT);
}

TEST_F(InterruptionTest, ASignalLeavesNoChildAndNoSocket) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    Process learn = StartCli(learn_);
    const pid_t oracle = OracleOf(learn);
    ASSERT_FALSE(learn.home().empty());
    signal == SIGINT ? learn.SignalGroup(signal) : learn.Signal(signal);
    const Ending ending = learn.Wait();
    EXPECT_EQ(ending.signal, signal) << ending;
    EXPECT_EQ(ending.out + AfterReadings(ending.err), "");
    EXPECT_FALSE(IsRunning(oracle));
    EXPECT_TRUE(learn.home().empty());
  }
}

TEST_F(InterruptionTest, TheOracleEndsEvenIfLearnIsKilled) {
  Process learn = StartCli(learn_);
  const pid_t oracle = OracleOf(learn);
  learn.Signal(SIGKILL);
  EXPECT_TRUE(Eventually([&] { return !IsRunning(oracle); }));
}

TEST_F(InterruptionTest, AnOracleThatDiesIsReported) {
  Process learn = StartCli(learn_);
  kill(OracleOf(learn), SIGKILL);
  EXPECT_TRUE(FailedWith(learn.Wait(), 1, "the oracle process died: Killed"));
  EXPECT_TRUE(learn.home().empty());
}

TEST_F(InterruptionTest, CtrlCWorksWhileNobodyReadsTheResult) {
  const std::string pipe = folder_.PathOf("pipe");
  ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
  const int reader = open(pipe.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  ASSERT_GT(fcntl(reader, F_SETPIPE_SZ, 4096), 0);
  RunCli({"generate", "--players=40", "--arms=40", "--out", folder_.path()});
  Process learn = StartCli({"learn", "--market", folder_.PathOf("market.csv"),
                            "--means", folder_.PathOf("means.csv"),
                            "--max-matchings=40", "--json", "--all-estimates"},
                           {.output_file = pipe});
  EXPECT_TRUE(Eventually([&] {
    int unread = 0;
    return ioctl(reader, FIONREAD, &unread) == 0 && unread > 0;
  }));
  learn.SignalGroup(SIGINT);
  EXPECT_EQ(learn.Wait().signal, SIGINT);
  close(reader);
}

TEST_F(InterruptionTest, CtrlCWorksWhileTheServerDoesNotAnswer) {
  ServerProcess server;
  server.process().Signal(SIGSTOP);
  Process learn = StartCli(learn_ + server.flag());
  // The call is under way once gRPC has started its threads.
  ASSERT_TRUE(Eventually([&] {
    return !absl::StrContains(
        ReadFile("/proc/" + std::to_string(learn.pid()) + "/status"),
        "Threads:\t1\n");
  }));
  learn.SignalGroup(SIGINT);
  const Ending ending = learn.Wait();
  EXPECT_EQ(ending.signal, SIGINT) << ending;
}

TEST_F(InterruptionTest, AStudyOnAServerOutlivesLearn) {
  ServerProcess server;
  Process learn = StartCli(learn_ + server.flag() + Words{"--study", "demo"});
  const pid_t oracle = OracleOf(learn);
  server.process().WaitForError("oracle_attached");
  learn.Signal(SIGTERM);
  EXPECT_EQ(learn.Wait().signal, SIGTERM);
  EXPECT_TRUE(Eventually([&] { return !IsRunning(oracle); }));
  EXPECT_EQ(
      RunForJson(Words{"study", "show", "demo"} + server.flag()).at("status"),
      "running");
}

TEST_F(InterruptionTest, AnOracleGivesUpOnAServerThatStaysAway) {
  ServerProcess server({"--listen", "unix:" + folder_.PathOf("socket")});
  RunForJson(Words{"study", "create", "demo"} + endless_ + server.flag());
  Process oracle = StartCli(Words{"oracle", "--study=demo", "--retry-for=0.2"} +
                            tie_ + server.flag());
  server.process().WaitForError("oracle_attached");
  server.Stop(SIGKILL);
  EXPECT_TRUE(FailedWith(oracle.Wait(), 1,
                         "cannot reach the server at " + server.address()));
}

}  // namespace
}  // namespace stablemate
