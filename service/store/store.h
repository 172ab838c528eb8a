// A Store is where a server keeps its studies. Each Study commits every change
// to it, and is loaded from it after a restart. All methods are thread-safe.
//
// There are two implementations, and store_test.cc runs the same tests on both:
//
//   sqlite_store.h  keeps everything on disk, in the format of docs/storage.md.
//   memory_store.h  keeps only a study's first market and its progress points.
//
// A study's *record* is its reports, the endings of its batches, and its
// events. Exports, corrections and the list of changes need the record.

#ifndef SERVICE_STORE_STORE_H_
#define SERVICE_STORE_STORE_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/learner/learner.h"
#include "service/runtime/strand.h"
#include "service/store/record.pb.h"
#include "stablemate/v1/study.pb.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

// A store returns at most this many of a study's progress points.
inline constexpr int64_t kMostProgressPoints = 2000;

// What is known of a study without loading its market or its learner.
struct StudyHeader {
  v1::Study summary;
  // The budget at creation. A repeated create may still name it after the
  // budget was raised.
  int64_t first_max_matchings = 0;
  // The settings at creation. They are stored with the study's first event.
  // Until then they equal the present settings, except for the budget.
  std::optional<v1::Settings> first_settings;
  uint64_t first_history = 0;  // The fingerprint of the history at creation.
};

// A change of a study other than a new answer to its open batch.
struct StoredEvent {
  // The numbers are stored, so they must not change. Each comment names the
  // type of the event's payload.
  enum class Kind {
    kNote = 0,  // No payload. A correction, or a batch that was closed early.
    kHistory = 1,  // v1.History
    kLate = 2,     // No payload. Rewards for a batch that had closed.
    kUpdate = 3,   // v1.Market, as it was sent.
    kNoise = 4,    // v1.Settings
  };

  int64_t sequence = 0;  // The store sets it. Later events have higher numbers.
  int64_t batch = 0;     // The batch that was open, or else the next batch.
  Kind kind = Kind::kNote;
  std::string name;  // The history set's name, for Kind::kHistory.
  store::Event details;
};

struct StoredBatch {
  // In order of arrival. If two answer the same trial, the later answer counts.
  std::vector<v1::Report> reports;
  store::BatchEnd ending;
};

// The things that one commit writes. A null pointer writes nothing.
struct StoreWrite {
  // Adds the study, with the market of `learner`. Its id must not be in use.
  bool is_new = false;
  const Learner* learner = nullptr;  // Replaces the study's snapshot.
  const v1::Report* report = nullptr;
  // The ending of the batch that has just closed.
  const store::BatchEnd* ending = nullptr;
  // An event needs a `change` with the messages that describe it, and may have
  // a `payload`.
  const StoredEvent* event = nullptr;
  const v1::Change* change = nullptr;
  const google::protobuf::MessageLite* payload = nullptr;
  // Replaces any earlier point with the same number of closed batches.
  const v1::ProgressPoint* point = nullptr;
};

class Store {
 public:
  using Callback = std::function<void(const absl::Status&)>;

  // Counts since the store was opened.
  struct Stats {
    int64_t commits = 0;  // Transactions that were synced to disk.
    int64_t failed_commits = 0;
  };

  // Finishes the writes that have begun, so their strands' pool must still
  // exist.
  virtual ~Store() = default;

  // Whether the store keeps the studies' records. If it does not, LoadLearner,
  // LoadBatch, LoadEvents, LoadPayload, LoadHistory and LoadNextChange fail
  // with FailedPrecondition.
  virtual bool keeps_records() const = 0;
  // OK if keeps_records(). Otherwise FailedPrecondition, which says that the
  // server keeps no `what`.
  absl::Status CheckKeepsRecords(const char* what) const;
  // Whether a call may wait for a disk. If not, each write calls its `done`
  // before it returns.
  virtual bool uses_disk() const = 0;
  virtual Stats stats() const = 0;
  // An estimate of the memory that the store holds for one study.
  virtual int64_t BytesInMemory(const std::string& id) const = 0;

  // Call each of the three writes from a task on `strand`. The store then calls
  // `done` on that strand, before any other task runs there. If `done` gets OK,
  // all of the write is stored, and every later read sees it. Otherwise none of
  // it is stored. No write keeps a pointer to its arguments after it returns.

  // Replaces the header of the study that `header` names, and applies `write`.
  virtual void Commit(const StudyHeader& header, const StoreWrite& write,
                      Strand& strand, Callback done) = 0;
  // Appends an entry to the list that LoadParticipation returns.
  virtual void AddParticipation(const std::string& id,
                                const store::Participation& entry,
                                Strand& strand, Callback done) = 0;
  // Removes the study and all that belongs to it. An unknown id is not an
  // error.
  virtual void Erase(const std::string& id, Strand& strand, Callback done) = 0;

  // Each read below fails with DataLoss if the data that it needs is damaged.

  // The studies that a new server starts with. There are none unless
  // keeps_records().
  virtual absl::StatusOr<std::vector<StudyHeader>> ListStudies() = 0;
  // The study's learner, as it was at the last commit that had one.
  virtual absl::StatusOr<std::unique_ptr<Learner>> LoadLearner(
      const std::string& id) = 0;
  // The market that the study was created with.
  virtual absl::StatusOr<std::shared_ptr<const Market>> LoadFirstMarket(
      const std::string& id) = 0;
  // The reports of one batch, open or closed. It is empty if there are none.
  virtual absl::StatusOr<StoredBatch> LoadBatch(const std::string& id,
                                                int64_t batch_id) = 0;
  // The study's events, the oldest first.
  virtual absl::StatusOr<std::vector<StoredEvent>> LoadEvents(
      const std::string& id) = 0;
  // Reads the payload of an event that LoadEvents returned.
  virtual absl::Status LoadPayload(const StoredEvent& event,
                                   google::protobuf::MessageLite& payload) = 0;
  // The market after an event of Kind::kUpdate, given the market before it.
  absl::StatusOr<std::shared_ptr<const Market>> LoadUpdatedMarket(
      const StoredEvent& event, const Market& before);
  // The rewards of the history set that now has this name.
  virtual absl::StatusOr<v1::History> LoadHistory(const std::string& id,
                                                  const std::string& name) = 0;
  // Returns the change of the first event whose sequence is above `after`, and
  // sets `after` to that sequence. Returns nothing if there is no such event.
  virtual absl::StatusOr<std::optional<v1::Change>> LoadNextChange(
      const std::string& id, int64_t& after) = 0;
  // The study's newest kMostProgressPoints points, the oldest first.
  virtual absl::StatusOr<std::vector<v1::ProgressPoint>> LoadProgress(
      const std::string& id) = 0;
  // The study's participation entries, the oldest first. There are none unless
  // keeps_records(), so the caller must itself remember the entries that it
  // adds.
  virtual absl::StatusOr<std::vector<store::Participation>> LoadParticipation(
      const std::string& id) = 0;
};

}  // namespace stablemate

#endif  // SERVICE_STORE_STORE_H_
