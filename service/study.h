// A Study is one learning run as the server holds it: a LearnerDriver, kept in
// step with the store, and the streams that follow it. The Registry owns it,
// and RPC handlers post work to it. Only the methods marked so are thread-safe.
//
// All work on a study is a task on its strand. A change suspends the strand
// until it is on disk, so nobody sees a state that a crash could take back. If
// the write fails, the driver is dropped and read again from the store.

#ifndef SERVICE_STUDY_H_
#define SERVICE_STUDY_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "service/learner_driver.h"
#include "service/resources.h"
#include "service/strand.h"
#include "stablemate/v1/study.pb.h"

namespace stablemate {

template <typename T>
using Done = std::function<void(absl::StatusOr<T>)>;
using DoneStatus = std::function<void(absl::Status)>;

// A stream that follows a study. Both methods are called on the study's strand.
class Follower {
 public:
  virtual ~Follower() = default;
  // The study has changed.
  virtual void Wake() = 0;
  // The stream is to end with `status`.
  virtual void Close(absl::Status status) = 0;
};

// The memory that a study of this size is counted as, without its open batch.
int64_t StudyBytes(const v1::Study& study);

class Study : public std::enable_shared_from_this<Study> {
 public:
  // `listed` is true if the store has the study already. If not, call Start().
  Study(Resources& resources, StudyRecord record, bool listed,
        Reservation count, Reservation memory);

  // Thread-safe. The summary is empty before Start() and after Erase().
  const std::string& id() const { return id_; }
  std::optional<v1::Study> summary() const;
  void Post(Task task) { strand_->Post(std::move(task)); }

  // Makes and stores a new study's learner. Other tasks wait for this.
  void Start(std::shared_ptr<const Market> market, const Settings& settings,
             const DoneStatus& done);

  // The rest may be called only from a posted task. Each `done` runs on the
  // strand, once the change is stored.

  // Loads it from the store if need be. NotFound once the study is erased.
  absl::StatusOr<LearnerDriver*> driver();

  void Tell(const v1::Report& report, bool validate_only,
            const Done<v1::Receipt>& done);
  void RaiseBudget(int64_t max_matchings, const DoneStatus& done);
  void Erase(const DoneStatus& done);
  // Stores the study as this release reads it. Failures are only logged.
  void StoreAgain();

  // Handles a repeated create. OK if the market and settings are the same, or
  // if they only correct the noise sd that stopped the study, which then
  // resumes. AlreadyExists otherwise.
  void CreateAgain(const Market& market, Settings settings,
                   const DoneStatus& done);

  // The rewards of a batch that has closed. Needs the store.
  absl::StatusOr<BatchAnswers> ReadClosedBatch(int64_t batch_id);

  // In order of arrival.
  const std::vector<std::shared_ptr<Follower>>& followers() const {
    return followers_;
  }
  void Follow(std::shared_ptr<Follower> follower) {
    followers_.push_back(std::move(follower));
  }
  void Unfollow(const Follower* follower);
  void WakeFollowers();
  // Ends the followers, and fails all later work, with `status`.
  void Close(const absl::Status& status);

 private:
  absl::Status Load();
  absl::StatusOr<v1::Receipt> Take(const v1::Report& report,
                                   bool validate_only);
  void Commit(StoreChange change, const DoneStatus& done);
  void Refresh(v1::Study& summary) const;
  v1::Study CurrentSummary() const;
  void Publish();

  Resources& resources_;
  const std::string id_;
  const int64_t first_max_matchings_;
  const std::shared_ptr<Strand> strand_;
  Reservation count_;
  Reservation memory_;

  std::unique_ptr<LearnerDriver> driver_;
  // The closed batch that a late report last named, kept because more tend to
  // follow. Without a store, the last batch that closed.
  std::optional<BatchAnswers> last_closed_;
  std::vector<std::shared_ptr<Follower>> followers_;
  absl::Status closed_;
  bool replayed_;  // Reaches the summary when it is stored.

  mutable absl::Mutex mutex_;
  v1::Study summary_ ABSL_GUARDED_BY(mutex_);
  bool listed_ ABSL_GUARDED_BY(mutex_);
};

absl::Status NoSuchStudy(const std::string& id);

}  // namespace stablemate

#endif  // SERVICE_STUDY_H_
