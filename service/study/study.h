// A Study is one learning run as the server holds it: a LearnerDriver, kept in
// step with the store, and the streams that follow it. The Registry owns it,
// and RPC handlers post work to it. Only the methods marked so are thread-safe.
//
// All work on a study is a task on its strand. A change suspends the strand
// until it is on disk, so nobody sees a state that a crash could take back. If
// the write fails, the driver is dropped and read again from the store.

#ifndef SERVICE_STUDY_STUDY_H_
#define SERVICE_STUDY_STUDY_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "service/runtime/strand.h"
#include "service/study/learner_driver.h"
#include "service/study/participation.h"
#include "service/study/resources.h"
#include "stablemate/v1/service.pb.h"

namespace stablemate {

template <typename T>
using Done = std::function<void(absl::StatusOr<T>)>;
using DoneStatus = std::function<void(absl::Status)>;

// A stream that follows a study. Its methods are called on the study's strand.
class Follower {
 public:
  virtual ~Follower() = default;
  // The study has changed.
  virtual void Wake() = 0;
  // The market or the settings are no longer as they were described.
  virtual void OnUpdate() {}
  // The stream is to end with `status`.
  virtual void Close(absl::Status status) = 0;
};

// The memory that a study of this size is counted as, without its open batch.
int64_t StudyBytes(const v1::Study& study);

// What a study is created from.
struct StudySpec {
  std::shared_ptr<const Market> market;
  Settings settings;
  std::shared_ptr<const v1::History> history;  // Never null.
};

class Study : public std::enable_shared_from_this<Study> {
 public:
  // `listed` is true if the store has the study already. If not, call Start().
  Study(Resources& resources, StudyHeader record, bool listed,
        Reservation count, Reservation memory);

  // Thread-safe. The summary is empty before Start() and after Erase().
  const std::string& id() const { return id_; }
  std::optional<v1::Study> summary() const;
  // Grows whenever the result may have changed.
  int64_t revision() const { return revision_; }
  // The oldest first. It may wait for the store.
  absl::StatusOr<std::vector<v1::ProgressPoint>> ReadProgress() const;
  void Post(Task task) { strand_->Post(std::move(task)); }
  void PostToPool(Task task) { strand_->PostToPool(std::move(task)); }

  // Makes and stores a new study's learner. Other tasks wait for this.
  void Start(StudySpec spec, const DoneStatus& done);

  // The rest may be called only from a posted task. Each `done` runs on the
  // strand, once the change is stored.

  // Loads it from the store if need be. NotFound once the study is erased.
  absl::StatusOr<LearnerDriver*> driver();

  // The response lacks the progress.
  void Tell(const v1::Report& report, const TellMode& mode,
            const Done<v1::TellResponse>& done);
  // The next three are the calls of service.proto, each with its whole request.
  // If one returns an error, nothing has changed and `done` is not called.
  absl::Status Observe(const v1::ObserveRequest& request,
                       const Done<v1::Change>& done);
  absl::Status Update(const v1::UpdateStudyRequest& request,
                      const Done<v1::Change>& done);
  absl::Status Advance(int64_t batch_id, const Done<v1::Change>& done);
  void RaiseBudget(int64_t max_matchings, const DoneStatus& done);
  void Erase(const DoneStatus& done);
  // Stores the study as this release reads it. Failures are only logged.
  void StoreAgain();

  // Handles a repeated create. OK if the market and settings are those that the
  // study has or began with, or if they only correct the noise sd that stopped
  // it, which then resumes. AlreadyExists otherwise.
  void CreateAgain(const StudySpec& spec, const DoneStatus& done);

  Store& store() const { return *resources_.store; }

  // The rewards of a batch that has closed. Needs the store.
  absl::StatusOr<BatchAnswers> ReadClosedBatch(int64_t batch_id);
  // The same, kept until the next call or commit. Without a store, only the
  // last batch that closed is at hand, and any other gives AlreadyExists.
  absl::StatusOr<BatchAnswers*> KeepClosedBatch(int64_t batch_id);

  // Loads it from the store if need be, without the learner.
  absl::StatusOr<const Participation*> participation();
  void AddParticipation(const store::Participation& entry,
                        const DoneStatus& done);

  // By oracle id: the players and arms that there were when it first attached.
  // Only for oracles that cannot learn more names; see exchange_stream.cc.
  std::map<std::string, std::pair<int, int>>& names_known() {
    return names_known_;
  }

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
  // An event in the making.
  struct Draft {
    StoredEvent event;
    v1::Progress before;
    v1::Change change;
  };

  absl::Status Load();
  absl::Status Begin(const StudySpec& spec, const DoneStatus& done);
  absl::StatusOr<bool> IsOwnMarket(const Market& market);
  absl::Status CheckOwnHistory(const v1::History& history);
  absl::StatusOr<AcceptedReport> Accept(const v1::Report& report,
                                        TellMode mode);
  // Brings the learner up to date with what `accepted` did to a closed batch.
  absl::Status LearnFromClosedBatch(const AcceptedReport& accepted,
                                    Draft& draft);
  absl::Status TryTell(const v1::Report& report, const TellMode& mode,
                       const Done<v1::TellResponse>& done);
  absl::Status CheckNotCountedYet(const v1::History& history,
                                  const HistorySet& set);
  // Adds what the set of this name would lose, and warnings of overlaps.
  absl::Status CompareWithStoredSets(const v1::History& history,
                                     const std::string& name,
                                     v1::Change& change);

  // Call it just before the event changes the driver.
  Draft NewDraft(StoredEvent::Kind kind) const;
  // Adds what followed from the event to its lines, and commits.
  void CommitEvent(Draft draft, StoreWrite change,
                   const Done<v1::Change>& done);
  void Commit(StoreWrite change, const DoneStatus& done);
  // Empty unless this change is one that the progress over time keeps.
  std::optional<v1::ProgressPoint> PointOf(const StoreWrite& change) const;
  void CountClosedBatch();
  // Forgets all that is not stored.
  void Unload();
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
  // These two reach the summary when they are stored.
  bool replayed_;
  int32_t update_count_;
  std::optional<v1::Settings> first_settings_;  // Set once it is loaded.
  uint64_t first_history_;
  std::string budget_warning_;

  std::map<std::string, std::pair<int, int>> names_known_;
  std::optional<Participation> participation_;
  std::atomic<int64_t> revision_ = 0;

  mutable absl::Mutex mutex_;
  v1::Study summary_ ABSL_GUARDED_BY(mutex_);

  bool listed_ ABSL_GUARDED_BY(mutex_);
};

absl::Status NoSuchStudy(const std::string& id);

// Fills in a response that has a study and a change, and then calls `finish`.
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
