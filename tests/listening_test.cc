// A real server's port: what it takes, and that it goes on answering.

#include <gtest/gtest.h>
#include <sys/resource.h>

#include <list>
#include <string>

#include "service/runtime/port.h"
#include "tests/support/cli.h"
#include "tests/support/metrics_page.h"
#include "tests/support/server_process.h"

namespace stablemate {
namespace {

Ending Serve(const Words& flags) {
  return RunCli(Words{"serve", "--in-memory"} + flags);
}

TEST(ListeningTest, GoesOnAfterRunningOutOfDescriptors) {
  constexpr int kDescriptors = 40;
  ServerProcess server;
  const pid_t pid = server.process().pid();
  const rlimit limit{kDescriptors, kDescriptors};
  ASSERT_EQ(prlimit(pid, RLIMIT_NOFILE, &limit, nullptr), 0);
  {
    std::list<MetricsPage> silent_connections;
    for (int i = 0; i < kDescriptors; ++i)
      silent_connections.emplace_back(server.address());
    server.process().WaitForError("Too many open files");
  }
  const Ending ending = RunCli(OnExample("learn") + server.flag());
  EXPECT_EQ(ending.exit_code, 0) << ending;
}

TEST(ListeningTest, LocalhostIsRefusedIfEitherLoopbackIsTaken) {
  for (const char* loopback : {"127.0.0.1:0", "[::1]:0"}) {
    const auto taken = Port::Open(ListenAddress::Parse(loopback).value());
    if (!taken.ok()) GTEST_SKIP() << loopback << ": " << taken.status();
    const std::string& address = (*taken)->address();
    EXPECT_TRUE(FailedWith(
        Serve({"--listen", "localhost" + address.substr(address.rfind(':'))}),
        1, "the address is in use\n"));
  }
}

TEST(ListeningTest, ARefusalGivesItsOneCause) {
  const ServerProcess other;
  const TempFolder folder;
  const std::string file = folder.Write("file", "mine");
  EXPECT_TRUE(
      FailedWith(Serve({"--listen", "unix:" + folder.PathOf("no/socket")}), 1,
                 "No such file or directory"));
  EXPECT_TRUE(FailedWith(
      Serve({"--listen", "unix:" + folder.PathOf(std::string(200, 'x'))}), 1,
      "at most 107 bytes"));
  EXPECT_TRUE(FailedWith(Serve({"--listen", "unix:" + file}), 1, "in use"));
  EXPECT_EQ(ReadFile(file), "mine");
  EXPECT_TRUE(
      FailedWith(Serve({"--listen=0", "--metrics-listen", other.address()}), 1,
                 "the address is in use"));
  EXPECT_TRUE(FailedWith(Serve({"--listen=0", "--metrics-listen=[::1]:0"}), 2,
                         "metrics need an IPv4 address"));
}

}  // namespace
}  // namespace stablemate
