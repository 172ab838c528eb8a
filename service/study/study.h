// A Study is one learning run as the server holds it. It keeps a LearnerDriver
// in step with the store, and owns the parts that each have one job, such as
// the list of followers. The Registry owns the Study, and RPC handlers post
// work to it.
//
// The rules for each kind of change are functions that take a Study: see
// creation.h, reports.h, history_sets.h and updates.h. Each of them changes the
// driver and then calls Commit().
//
// All work on a study is a task on its strand. No other task runs between
// Commit() and the end of the write, so nobody sees a state that a crash could
// undo. If the write fails, the driver is dropped, and is loaded again from the
// store.

#ifndef SERVICE_STUDY_STUDY_H_
#define SERVICE_STUDY_STUDY_H_

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "service/runtime/strand.h"
#include "service/study/closed_batches.h"
#include "service/study/done.h"
#include "service/study/followers.h"
#include "service/study/learner_driver.h"
#include "service/study/legacy_oracles.h"
#include "service/study/resources.h"
#include "service/study/stored_participation.h"
#include "service/study/study_reservation.h"
#include "stablemate/v1/service.pb.h"

namespace stablemate {

class Study : public std::enable_shared_from_this<Study> {
 public:
  // If the study `is_new`, no task runs until Start() is called.
  Study(Resources& resources, StudyHeader header, bool is_new,
        StudyReservation reservation);

  // The methods from here to Start() are thread-safe.

  const std::string& id() const { return id_; }
  Store& store() const { return *resources_.store; }
  Counters& counters() const { return resources_.counters; }
  // The study as of its last commit. Empty before its first commit, and after
  // it was erased.
  std::optional<v1::Study> summary() const;
  // A number that grows whenever the study's result may have changed.
  int64_t revision() const { return revision_; }
  // The study's progress over time, the oldest point first. It may wait for a
  // disk.
  absl::StatusOr<std::vector<v1::ProgressPoint>> ReadProgress() const {
    return store().LoadProgress(id_);
  }
  // Adds a task to the study's strand. It may run on the calling thread.
  void Post(Task task) { strand_->Post(std::move(task)); }
  // Adds a task to the study's strand. It never runs on the calling thread.
  void PostToPool(Task task) { strand_->PostToPool(std::move(task)); }
  // Runs the first task of a new study, which must call SetLearner() or
  // Close().
  void Start(Task task) { strand_->Resume(std::move(task)); }

  // Call the methods below only from a task on the study's strand. Each `done`
  // also runs on the strand.

  // Loads the driver from the store if it is not loaded. NotFound once the
  // study is erased, and Unavailable once the server is shutting down.
  absl::StatusOr<LearnerDriver*> driver();
  // Gives the study its learner, and returns the driver for it.
  LearnerDriver& SetLearner(std::unique_ptr<Learner> learner);
  // The header that the next commit will store. Commit() takes the progress,
  // the settings and the sizes from the driver.
  StudyHeader& header() { return header_; }

  // Stores the header, `write`, and any batch that the driver has closed. Then
  // it publishes the summary, calls `done` and wakes the followers. The driver
  // must be loaded.
  void Commit(StoreWrite write, const DoneStatus& done);
  // Drops the driver, and all changes that were not committed.
  void Unload();
  // Removes the study from the store, and ends its followers with NotFound.
  void Erase(const DoneStatus& done);
  // Ends the followers with `status`, and makes all later work fail with it.
  void Close(const absl::Status& status);

  // The links and the half ratings. Loading them does not load the driver.
  absl::StatusOr<const Participation*> participation();
  // Stores `entry`, and then applies it to participation().
  void AddParticipation(const store::Participation& entry,
                        const DoneStatus& done);

  Followers& followers() { return followers_; }
  LegacyOracles& legacy_oracles() { return legacy_oracles_; }
  ClosedBatches& closed_batches() { return closed_batches_; }
  StudyReservation& reservation() { return reservation_; }

 private:
  absl::Status Load();
  void CopyDriverToHeader();
  void Publish();
  void CountClosedBatch();

  Resources& resources_;
  const std::string id_;
  const std::shared_ptr<Strand> strand_;
  StudyHeader header_;
  std::unique_ptr<LearnerDriver> driver_;  // Null until it is loaded.
  absl::Status closed_;                    // OK until Close().

  StudyReservation reservation_;
  Followers followers_;
  LegacyOracles legacy_oracles_;
  ClosedBatches closed_batches_;
  StoredParticipation participation_;

  std::atomic<int64_t> revision_ = 0;
  mutable absl::Mutex mutex_;
  std::optional<v1::Study> summary_ ABSL_GUARDED_BY(mutex_);
};

// NotFound, naming the study.
absl::Status NoSuchStudy(const std::string& id);

// Returns a callback that fills in the fields `study` and `change` of
// `response`, and then calls `finish`.
template <typename Response>
Done<v1::Change> ReplyWithChange(const Study& study, Response& response,
                                 DoneStatus finish) {
  return [&study, &response, finish = std::move(finish)](
             const absl::StatusOr<v1::Change>& change) {
    if (change.ok()) {
      *response.mutable_study() = study.summary().value_or(v1::Study());
      *response.mutable_change() = *change;
    }
    finish(change.status());
  };
}

}  // namespace stablemate

#endif  // SERVICE_STUDY_STUDY_H_
