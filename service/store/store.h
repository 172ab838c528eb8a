// The Store keeps studies and their rewards in SQLite; docs/storage.md has the
// format. Each Study commits its changes to it, and is loaded from it after a
// restart. It is thread-safe.
//
// One thread writes. Changes that arrive during a commit share the next one, so
// many studies share each sync. A change's `done` is called, on that thread,
// only once it would survive a crash or a power cut.

#ifndef SERVICE_STORE_STORE_H_
#define SERVICE_STORE_STORE_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "engine/learner.h"
#include "service/store/database.h"
#include "service/store/folder_lock.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

struct StudyRecord {
  v1::Study summary;
  // The budget at creation, to recognise a repeated create after it was raised.
  int64_t first_max_matchings = 0;
};

// All of it is stored, or none. The pointers are read only during Commit().
struct StoreChange {
  bool is_new = false;  // Then `learner` is set, and its market stored.
  const Learner* learner = nullptr;  // If set, replaces the snapshot.
  const v1::Report* report = nullptr;
  StudyRecord record;
};

class Store {
 public:
  using Callback = std::function<void(const absl::Status&)>;

  // Creates the store if need be. Fails as OpenStoreForWriting does.
  static absl::StatusOr<std::unique_ptr<Store>> Open(FolderLock lock);

  // Writes what is still queued.
  ~Store();

  void Commit(const StoreChange& change, Callback done);
  void Erase(const std::string& id, Callback done);

  // Reads see each change whose `done` was called. DataLoss for damaged data.
  absl::StatusOr<std::vector<StudyRecord>> ListStudies();
  // As of the last batch that closed.
  absl::StatusOr<std::unique_ptr<Learner>> LoadLearner(const std::string& id);
  // In order of arrival.
  absl::StatusOr<std::vector<v1::Report>> LoadReports(const std::string& id,
                                                      int64_t batch_id);

  int64_t commits() const { return commits_; }
  int64_t failed_commits() const { return failed_commits_; }

 private:
  struct Write {
    std::function<absl::Status(Database&)> apply;
    Callback done;
  };

  Store(FolderLock lock, Database writer, Database reader);

  void Enqueue(Write write);
  void WriteUntilStopped();
  absl::Status CommitGroup(std::span<const Write> group);

  FolderLock lock_;
  Database writer_;  // Used by `thread_` alone.
  absl::Mutex read_mutex_;
  Database reader_ ABSL_GUARDED_BY(read_mutex_);
  absl::Mutex queue_mutex_;
  std::vector<Write> queue_ ABSL_GUARDED_BY(queue_mutex_);
  bool stopping_ ABSL_GUARDED_BY(queue_mutex_) = false;
  std::atomic<int64_t> commits_ = 0;
  std::atomic<int64_t> failed_commits_ = 0;
  std::thread thread_;
};

}  // namespace stablemate

#endif  // SERVICE_STORE_STORE_H_
