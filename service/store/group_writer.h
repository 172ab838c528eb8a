// A GroupWriter applies writes to a database on one thread of its own. Writes
// that arrive during a transaction share the next one, so that many studies
// share each sync to disk. This is called group commit. It is thread-safe.

#ifndef SERVICE_STORE_GROUP_WRITER_H_
#define SERVICE_STORE_GROUP_WRITER_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <span>
#include <thread>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/synchronization/mutex.h"
#include "service/store/database.h"

namespace stablemate {

class GroupWriter {
 public:
  struct Write {
    // Runs inside a transaction. If another write of its group fails, it runs
    // again in a transaction of its own.
    std::function<absl::Status(Database&)> apply;
    // Runs on the writer's thread, after the transaction was committed or
    // failed.
    std::function<void(const absl::Status&)> done;
  };

  explicit GroupWriter(Database database)
      : database_(std::move(database)),
        thread_([this] { WriteUntilStopped(); }) {}
  // Finishes the writes that are still queued.
  ~GroupWriter();

  void Enqueue(Write write);

  // The numbers of transactions that were committed, and that failed.
  int64_t commits() const { return commits_; }
  int64_t failed_commits() const { return failed_commits_; }

 private:
  void WriteUntilStopped();
  absl::Status CommitGroup(std::span<const Write> group);

  Database database_;  // Only `thread_` uses it.
  absl::Mutex mutex_;
  std::vector<Write> queue_ ABSL_GUARDED_BY(mutex_);
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;
  std::atomic<int64_t> commits_ = 0;
  std::atomic<int64_t> failed_commits_ = 0;
  std::thread thread_;
};

}  // namespace stablemate

#endif  // SERVICE_STORE_GROUP_WRITER_H_
