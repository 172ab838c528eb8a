// Holds 100, 1,000 and 10,000 studies streaming at once against a real server
// and its disk store, and prints a table. Exits 1 after any error.
//
//   bazel run //tools/harness/benchmarks:many_studies
//
// Each study has its own connection, and an oracle that answers at once.

#include <grpcpp/support/client_callback.h>
#include <gtest/gtest.h>
#include <sys/resource.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdlib>
#include <deque>
#include <list>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "oracles/tape.h"
#include "tests/support/client.h"
#include "tests/support/metrics_page.h"
#include "tests/support/server_process.h"

namespace stablemate {
namespace {

using Clock = std::chrono::steady_clock;

constexpr int kSide = 10;
constexpr std::chrono::seconds kDuration(10);
constexpr size_t kMostReportsPerStudy = 10'000;
// Batches do not grow, so that a report is alike at any number of studies.
constexpr char kSettings[] = "max_batch_matchings: 10";

// With gaps this small, no study stops before the benchmark does.
RewardRule CloseRace(uint64_t seed) {
  return [seed](const Trial& trial) {
    const double mean = 0.5 + 0.001 * ((trial.player + trial.arm) % kSide);
    return Tape(seed, trial.player, trial.arm).Uniform(trial.number) < mean
               ? 1.0
               : 0.0;
  };
}

// What the oracles of one run share.
struct Race {
  std::atomic<int> ready = 0;
  std::atomic<int> ended = 0;
  std::atomic<bool> over = false;
};

class Oracle final : public grpc::ClientBidiReactor<v1::ExchangeRequest,
                                                    v1::ExchangeResponse> {
 public:
  // Creates its study and attaches, but holds its first report until Go().
  Oracle(const std::string& address, int number, Race& race)
      : client_({.address = address}),
        id_(absl::StrCat("s", number)),
        reward_(CloseRace(number)),
        race_(race) {
    ValueOf(client_.Create(id_, CompleteMarket(kSide, kSide), kSettings));
    context_.set_deadline(std::chrono::system_clock::now() + 10 * kPatience);
    client_.stub().async()->Exchange(&context_, this);
    request_.mutable_attach()->set_study_id(id_);
    StartWrite(&request_);
    StartRead(&response_);
    AddHold();
    StartCall();
  }

  void Go() {
    {
      std::unique_lock lock(mutex_);
      going_ = true;
      SendNext(lock);
    }
    RemoveHold();
  }

  void OnWriteDone(bool ok) override {
    std::unique_lock lock(mutex_);
    writing_ = !ok;
    SendNext(lock);
  }

  void OnReadDone(bool ok) override {
    if (!ok) return;
    std::unique_lock lock(mutex_);
    if (response_.has_receipt()) {
      latencies_.push_back(std::chrono::duration<double, std::milli>(
                               Clock::now() - sent_.front())
                               .count());
      sent_.pop_front();
      EXPECT_TRUE(StatusOf(response_.receipt()).ok()) << id_;
      rewards_ += response_.receipt().accepted();
    }
    EXPECT_FALSE(response_.has_finished()) << id_ << " stopped early";
    if (response_.has_batch()) {
      if (!going_ && unsent_.empty()) ++race_.ready;
      unsent_.push_back(Answer(response_.batch(), reward_));
    }
    SendNext(lock);
    StartRead(&response_);
  }

  void OnDone(const grpc::Status& status) override {
    EXPECT_TRUE(status.ok()) << id_ << ": " << status.error_message();
    ++race_.ended;
  }

  // These are for after the stream has ended.
  const std::vector<double>& latencies() const { return latencies_; }
  int64_t CheckedRewards() const {
    EXPECT_TRUE(sent_.empty()) << id_ << " is owed a receipt";
    EXPECT_GT(rewards_, 0) << id_;
    EXPECT_EQ(client_.ProgressOf(id_).rewards(), rewards_) << id_;
    return rewards_;
  }

 private:
  // Unlocks first, since gRPC may run a reaction on this thread.
  void SendNext(std::unique_lock<std::mutex>& lock) {
    if (!going_ || writing_ || unsent_.empty()) return lock.unlock();
    writing_ = true;
    const bool leaving =
        race_.over || latencies_.size() >= kMostReportsPerStudy;
    if (!leaving) {
      *request_.mutable_report() = std::move(unsent_.front());
      unsent_.pop_front();
      sent_.push_back(Clock::now());
    }
    lock.unlock();
    leaving ? StartWritesDone() : StartWrite(&request_);
  }

  const Client client_;
  const std::string id_;
  const RewardRule reward_;
  Race& race_;
  grpc::ClientContext context_;
  v1::ExchangeRequest request_;
  v1::ExchangeResponse response_;

  std::mutex mutex_;
  bool going_ = false;
  bool writing_ = true;
  std::deque<v1::Report> unsent_;
  std::deque<Clock::time_point> sent_;
  std::vector<double> latencies_;  // In milliseconds.
  int64_t rewards_ = 0;
};

double PeakKibibytes(pid_t pid) {
  const std::string status = ReadFile(absl::StrCat("/proc/", pid, "/status"));
  return std::stod(status.substr(status.find("VmHWM:") + 6));
}

void Measure(int studies) {
  ServerProcess server({"--metrics-listen", "127.0.0.1:0", "--max-streams",
                        absl::StrCat(studies)});
  const std::string metrics = server.process().WaitForLine("metrics on ");
  const double empty_kibibytes = PeakKibibytes(server.process().pid());
  Race race;
  std::list<Oracle> oracles;
  for (int i = 0; i < studies; ++i)
    oracles.emplace_back(server.address(), i, race);
  EXPECT_TRUE(Eventually([&] { return race.ready == studies; }));
  const double commits_before = MetricsPage(metrics).Read("commits_total");

  const Clock::time_point start = Clock::now();
  for (Oracle& oracle : oracles) oracle.Go();
  std::this_thread::sleep_until(start + kDuration);
  EXPECT_EQ(MetricsPage(metrics).Read("streams"), studies);
  race.over = true;
  // Each stream has a deadline, so this ends.
  while (race.ended < studies)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  const double seconds =
      std::chrono::duration<double>(Clock::now() - start).count();

  const double commits =
      MetricsPage(metrics).Read("commits_total") - commits_before;
  const double kibibytes = PeakKibibytes(server.process().pid());
  std::vector<double> latencies;
  double rewards = 0;
  for (const Oracle& oracle : oracles) {
    latencies.insert(latencies.end(), oracle.latencies().begin(),
                     oracle.latencies().end());
    rewards += static_cast<double>(oracle.CheckedRewards());
  }
  EXPECT_EQ(server.Stop().exit_code, 0);
  if (testing::Test::HasFailure()) return;

  std::ranges::sort(latencies);
  const auto percentile = [&](size_t percent) {
    return latencies[(latencies.size() - 1) * percent / 100];
  };
  const auto reports = static_cast<double>(latencies.size());
  absl::PrintF(
      "| %d | %.0f | %.0f | %.1f | %.1f | %.1f | %.1f | %.1f | %.0f | %.0f |\n",
      studies, reports / seconds, rewards / seconds, percentile(50),
      percentile(90), percentile(99), percentile(100), reports / commits,
      kibibytes / 1024, (kibibytes - empty_kibibytes) / studies);
}

}  // namespace
}  // namespace stablemate

int main() {
  // A connection for each study is more than the usual soft limit allows.
  rlimit descriptors{};
  getrlimit(RLIMIT_NOFILE, &descriptors);
  descriptors.rlim_cur = descriptors.rlim_max;
  setrlimit(RLIMIT_NOFILE, &descriptors);

  double load = 0;
  getloadavg(&load, 1);
  absl::PrintF(
      "%d cores, load %.1f at the start\n\n"
      "| Studies | Reports/s | Rewards/s | Median ms | 90%% | 99%% | Most | "
      "Reports a commit | Peak MiB | KiB a study |\n"
      "| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |\n",
      std::thread::hardware_concurrency(), load);
  for (const int studies : {100, 1000, 10'000}) stablemate::Measure(studies);
  return testing::Test::HasFailure() ? 1 : 0;
}
