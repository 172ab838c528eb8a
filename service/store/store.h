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
#include <optional>
#include <span>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "engine/learner/learner.h"
#include "service/store/database.h"
#include "service/store/folder_lock.h"
#include "service/store/record.pb.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

struct StudyRecord {
  v1::Study summary;
  // The budget at creation, to recognise a repeated create after it was raised.
  int64_t first_max_matchings = 0;
  // The settings at creation. Empty if they are the present ones but for the
  // budget, as in format 1.
  std::optional<v1::Settings> first_settings;
  uint64_t first_history = 0;  // The fingerprint of the history at creation.
};

// One row of a study's record, other than a report.
struct StoredEvent {
  // The numbers are stored. Each comment names the payload.
  enum class Kind {
    kNote = 0,     // None. A correction, or a batch that was closed early.
    kHistory = 1,  // v1.History
    kLate = 2,     // None.
    kUpdate = 3,   // v1.Market, as it was sent.
    kNoise = 4,    // v1.Settings
  };

  int64_t sequence = 0;  // Set when it is read.
  int64_t batch = 0;     // The open batch at the time, or else the next.
  Kind kind = Kind::kNote;
  std::string name;  // Of a history set.
  store::Event details;
};

struct StoredBatch {
  std::vector<v1::Report> reports;  // In order of arrival. A later answer wins.
  store::BatchEnd ending;
};

// All of it is stored, or none. The pointers are read only during Commit().
struct StoreChange {
  bool is_new = false;  // Then `learner` is set, and its market stored.
  const Learner* learner = nullptr;  // If set, replaces the snapshot.
  const v1::Report* report = nullptr;
  // Of the batch that this change closed.
  const store::BatchEnd* ending = nullptr;
  const StoredEvent* event = nullptr;  // With the next two.
  const v1::Change* change = nullptr;
  const google::protobuf::MessageLite* payload = nullptr;
  const v1::ProgressPoint* point = nullptr;  // Replaces that of its batch.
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
  void Add(const std::string& id, const store::Participation& entry,
           Callback done);
  void Erase(const std::string& id, Callback done);

  // Reads see each change whose `done` was called. DataLoss for damaged data.
  absl::StatusOr<std::vector<StudyRecord>> ListStudies();
  // As of the last batch that closed, or the last event.
  absl::StatusOr<std::unique_ptr<Learner>> LoadLearner(const std::string& id);
  absl::StatusOr<std::shared_ptr<const Market>> LoadFirstMarket(
      const std::string& id);
  // The market that an event of Kind::kUpdate made of `before`.
  absl::StatusOr<std::shared_ptr<const Market>> LoadUpdate(
      const StoredEvent& event, const Market& before);
  absl::StatusOr<StoredBatch> LoadBatch(const std::string& id,
                                        int64_t batch_id);
  // In order.
  absl::StatusOr<std::vector<StoredEvent>> LoadEvents(const std::string& id);
  absl::Status LoadPayload(const StoredEvent& event,
                           google::protobuf::MessageLite& payload);
  // The rows of the history set that now has this name.
  absl::StatusOr<v1::History> LoadHistory(const std::string& id,
                                          const std::string& name);
  // The first change whose sequence is above `after`, which it sets to that.
  absl::StatusOr<std::optional<v1::Change>> LoadNextChange(
      const std::string& id, int64_t& after);
  // The newest `most`, the oldest first.
  absl::StatusOr<std::vector<v1::ProgressPoint>> LoadProgress(
      const std::string& id, int64_t most);
  // In order.
  absl::StatusOr<std::vector<store::Participation>> LoadParticipation(
      const std::string& id);

  int64_t commits() const { return commits_; }
  int64_t failed_commits() const { return failed_commits_; }

 private:
  struct Write {
    std::function<absl::Status(Database&)> apply;
    Callback done;
  };

  Store(FolderLock lock, Database writer, Database reader);

  // The first column of each row. Decoding is most of the work of a read, so it
  // is left until other studies can read again.
  absl::StatusOr<std::vector<std::string>> ReadBlobs(
      const char* sql, std::initializer_list<Database::Value> values);
  // The same for one blob that must be there.
  absl::StatusOr<std::string> ReadBlob(
      const char* sql, std::initializer_list<Database::Value> values);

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
