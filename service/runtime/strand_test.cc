#include "service/runtime/strand.h"

#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <future>
#include <optional>
#include <string>
#include <thread>
#include <vector>

namespace stablemate {
namespace {

// The parameter is `tasks_are_brief`.
class StrandTest : public testing::TestWithParam<bool> {
 protected:
  std::shared_ptr<Strand> NewStrand() {
    return std::make_shared<Strand>(*pool_, GetParam());
  }
  void RunEverything() { pool_.reset(); }

  std::optional<ThreadPool> pool_{4};
};

TEST_P(StrandTest, RunsTasksOneAtATimeInEachPostersOrder) {
  constexpr int kTasks = 2000;
  const auto strand = NewStrand();
  std::array<int, 4> next{};
  std::atomic<int> running = 0;
  std::vector<std::thread> posters;
  for (int& counter : next) {
    posters.emplace_back([&] {
      for (int task = 0; task < kTasks; ++task) {
        strand->Post([&, task] {
          EXPECT_EQ(++running, 1);
          EXPECT_EQ(counter++, task);
          --running;
        });
      }
    });
  }
  for (std::thread& poster : posters) poster.join();
  RunEverything();
  for (const int counter : next) EXPECT_EQ(counter, kTasks);
}

TEST_P(StrandTest, ASuspendedStrandWaitsAndRunsTheResumingTaskFirst) {
  const auto strand = NewStrand();
  std::string order;
  std::promise<void> suspended;
  strand->Post([&] {
    order += "first ";
    strand->Suspend();
    suspended.set_value();
  });
  strand->Post([&] { order += "later"; });
  suspended.get_future().wait();
  strand->Resume([&] { order += "resumed "; });
  RunEverything();
  EXPECT_EQ(order, "first resumed later");
}

TEST_P(StrandTest, MayBeResumedBeforeTheSuspendingTaskReturns) {
  const auto strand = NewStrand();
  std::string order;
  strand->Post([&] {
    strand->Suspend();
    strand->Post([&] { order += "later"; });
    strand->Resume([&] { order += "resumed "; });
    order += "first ";
  });
  RunEverything();
  EXPECT_EQ(order, "first resumed later");
}

TEST_P(StrandTest, ABusyStrandLetsOthersHaveTheOnlyThread) {
  constexpr int kTasks = 100;
  pool_.emplace(1);
  std::promise<void> both_posted;
  pool_->Post([&] { both_posted.get_future().wait(); });
  const auto busy = NewStrand();
  int done = 0;
  busy->Suspend();
  for (int task = 0; task < kTasks; ++task) busy->Post([&] { ++done; });
  busy->Resume([] {});
  int done_before_other = kTasks;
  pool_->Post([&] { done_before_other = done; });
  both_posted.set_value();
  RunEverything();
  EXPECT_LT(done_before_other, 10);
  EXPECT_EQ(done, kTasks);
}

TEST_P(StrandTest, OnlyBriefTasksRunOnThePostingThread) {
  std::thread::id thread;
  NewStrand()->Post([&] { thread = std::this_thread::get_id(); });
  RunEverything();
  EXPECT_EQ(thread == std::this_thread::get_id(), GetParam());
}

INSTANTIATE_TEST_SUITE_P(, StrandTest, testing::Bool());

}  // namespace
}  // namespace stablemate
