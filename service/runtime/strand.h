// A Strand runs tasks one at a time, in order, on a shared ThreadPool. Each
// Study has one, so that its learner needs no lock. It is thread-safe.
//
// A strand goes to the back of the pool's queue after each task, so one busy
// study holds at most one thread and cannot starve the others.

#ifndef SERVICE_RUNTIME_STRAND_H_
#define SERVICE_RUNTIME_STRAND_H_

#include <deque>
#include <memory>
#include <utility>

#include "absl/synchronization/mutex.h"
#include "service/runtime/thread_pool.h"

namespace stablemate {

class Strand : public std::enable_shared_from_this<Strand> {
 public:
  // With `tasks_are_brief`, a task that finds the strand idle runs on the
  // thread that posts it, which saves two thread switches in each round trip.
  Strand(ThreadPool& pool, bool tasks_are_brief)
      : pool_(pool), tasks_are_brief_(tasks_are_brief) {}

  void Post(Task task) { Enqueue(std::move(task), tasks_are_brief_); }
  // Like Post(), but the task always runs on the pool. Use it for a task that
  // may take long.
  void PostToPool(Task task) {
    Enqueue(std::move(task), /*may_run_here=*/false);
  }

  // Keeps later tasks waiting until Resume(), without blocking a thread. Call
  // it from a task, or before the first task is posted.
  void Suspend();
  // Ends the suspension. `task` runs before the tasks that were waiting.
  void Resume(Task task);

 private:
  void Enqueue(Task task, bool may_run_here);
  void RunNext();

  ThreadPool& pool_;
  const bool tasks_are_brief_;
  absl::Mutex mutex_;
  std::deque<Task> tasks_ ABSL_GUARDED_BY(mutex_);
  bool running_ ABSL_GUARDED_BY(mutex_) = false;
  bool suspended_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_STRAND_H_
