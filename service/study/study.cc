#include "service/study/study.h"

#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "service/api/convert.h"
#include "service/api/history.h"
#include "service/runtime/log.h"
#include "service/study/batch_record.h"

namespace stablemate {
namespace {

// Up to this size, and without a disk, a study's tasks take microseconds.
constexpr int kMostPairsForBriefTasks = 1000;

}  // namespace

absl::Status NoSuchStudy(const std::string& id) {
  return absl::NotFoundError(absl::StrCat("there is no study ", Quote(id)));
}

int64_t StudyBytes(const v1::Study& study) {
  const int64_t agents = study.player_count() + study.arm_count();
  return (16 << 10) + agents * (kMaxNameBytes + 100) +
         int64_t{study.pair_count()} * 200 +
         // What `certified` remembers of claims, up to its limit.
         (study.settings().algorithm() >= v1::ALGORITHM_CERTIFIED
              ? std::min(
                    study.pair_count() * (study.settings().two_sided() ? 2 : 1),
                    2048) *
                    352
              : 0);
}

Study::Study(Resources& resources, StudyHeader record, bool listed,
             Reservation count, Reservation memory)
    : resources_(resources),
      id_(record.summary.id()),
      first_max_matchings_(record.first_max_matchings),
      strand_(std::make_shared<Strand>(
          *resources.pool,
          !resources.store->uses_disk() &&
              record.summary.pair_count() <= kMostPairsForBriefTasks &&
              record.summary.settings().algorithm() != v1::ALGORITHM_BUDGETED)),
      count_(std::move(count)),
      memory_(std::move(memory)),
      replayed_(record.summary.replayed()),
      update_count_(record.summary.update_count()),
      first_settings_(std::move(record.first_settings)),
      first_history_(record.first_history),
      budget_warning_(record.summary.budget_warning()),
      summary_(std::move(record.summary)),
      listed_(listed) {
  if (!listed) strand_->Suspend();
}

std::optional<v1::Study> Study::summary() const {
  const absl::MutexLock lock(&mutex_);
  return listed_ ? std::optional(summary_) : std::nullopt;
}

absl::StatusOr<LearnerDriver*> Study::driver() {
  RETURN_IF_ERROR(closed_);
  if (driver_ != nullptr) return driver_.get();
  if (const absl::Status status = Load(); !status.ok()) {
    Log(LogLevel::kError, "study_unreadable",
        {{"study", id_}, {"cause", status.ToString()}});
    return absl::Status(
        status.code(),
        absl::StrCat("cannot read study ", Quote(id_), ": ", status.message()));
  }
  return driver_.get();
}

absl::Status Study::Load() {
  ASSIGN_OR_RETURN(std::unique_ptr<Learner> learner,
                   resources_.store->LoadLearner(id_));
  if (!first_settings_) first_settings_ = ToProto(learner->settings());
  auto driver = std::make_unique<LearnerDriver>(std::move(learner),
                                                /*keeps_answers=*/false);
  ASSIGN_OR_RETURN(
      const StoredBatch open,
      resources_.store->LoadBatch(id_, driver->answers().batch_id()));
  for (const v1::Report& report : open.reports) {
    if (const auto accepted = driver->Accept(report, {.correct = true});
        !accepted.ok())
      return DataLoss(accepted.status().message());
  }
  driver_ = std::move(driver);
  Publish();
  return absl::OkStatus();
}

void Study::RaiseBudget(int64_t max_matchings, const DoneStatus& done) {
  const absl::StatusOr<LearnerDriver*> live = driver();
  const absl::Status status =
      live.ok() ? (*live)->RaiseBudget(max_matchings) : live.status();
  if (!status.ok()) return done(status);
  Commit({.learner = &driver_->learner()}, done);
}

void Study::StoreAgain() {
  if (driver().ok())
    Commit({.learner = &driver_->learner()}, [](const absl::Status&) {});
}

void Study::Erase(const DoneStatus& done) {
  if (!closed_.ok()) return done(closed_);
  const auto erased = [self = shared_from_this(),
                       done](const absl::Status& status) {
    if (status.ok()) {
      self->Close(NoSuchStudy(self->id_));
      self->Unload();
      self->count_.Set(0);
      self->memory_.Set(0);
      Log(LogLevel::kInfo, "study_deleted", {{"study", self->id_}});
      const absl::MutexLock lock(&self->mutex_);
      self->listed_ = false;
    }
    done(status);
  };
  resources_.store->Erase(id_, *strand_, erased);
}

void Study::Commit(StoreWrite change, const DoneStatus& done) {
  std::optional<ClosedBatch> closed = driver_->TakeClosedBatch();
  if (closed) {
    last_closed_ = std::move(closed->answers);
    change.learner = &driver_->learner();
    if (closed->ending.ByteSizeLong() > 0) change.ending = &closed->ending;
  }
  if (change.learner != nullptr && !change.is_new) budget_warning_.clear();
  const std::optional<v1::ProgressPoint> point = PointOf(change);
  const auto committed =
      [self = shared_from_this(), done, closed = closed.has_value(),
       learned = change.learner != nullptr](const absl::Status& status) {
        if (status.ok()) {
          if (learned) ++self->revision_;
          self->Publish();
          if (closed) self->CountClosedBatch();
        } else {
          Log(LogLevel::kError, "write_failed",
              {{"study", self->id_}, {"cause", status.ToString()}});
          self->Unload();
        }
        done(status);
        if (status.ok()) self->WakeFollowers();
      };
  if (point) change.point = &*point;
  resources_.store->Commit(
      {CurrentSummary(), first_max_matchings_, first_settings_, first_history_},
      change, *strand_, committed);
}

std::optional<v1::ProgressPoint> Study::PointOf(
    const StoreWrite& change) const {
  // A number with at most six significant bits: all up to 64, and then 32 in
  // each doubling.
  const auto batches =
      static_cast<uint64_t>(driver_->learner().progress().batches);
  const bool is_round_number =
      batches == 0 || batches >> std::countr_zero(batches) < 64;
  if (change.learner == nullptr ||
      (!is_round_number && change.event == nullptr && driver_->running()))
    return std::nullopt;
  v1::ProgressPoint point;
  *point.mutable_time() =
      google::protobuf::util::TimeUtil::MillisecondsToTimestamp(
          absl::ToUnixMillis(absl::Now()));
  *point.mutable_progress() = driver_->progress();
  return point;
}

absl::StatusOr<std::vector<v1::ProgressPoint>> Study::ReadProgress() const {
  return resources_.store->LoadProgress(id_);
}

absl::StatusOr<const Participation*> Study::participation() {
  RETURN_IF_ERROR(closed_);
  if (participation_) return &*participation_;

  ASSIGN_OR_RETURN(const std::vector<store::Participation> entries,
                   resources_.store->LoadParticipation(id_));
  Participation& loaded = participation_.emplace();
  for (const store::Participation& entry : entries) loaded.Apply(entry);
  return &loaded;
}

void Study::AddParticipation(const store::Participation& entry,
                             const DoneStatus& done) {
  if (const absl::Status status = participation().status(); !status.ok())
    return done(status);
  const auto stored = [self = shared_from_this(), entry,
                       done](const absl::Status& status) {
    if (status.ok()) self->participation_->Apply(entry);
    done(status);
  };
  resources_.store->AddParticipation(id_, entry, *strand_, stored);
}

void Study::CountClosedBatch() {
  ++resources_.counters.batches;
  if (driver_->running()) return;
  const v1::Progress progress = driver_->progress();
  Log(LogLevel::kInfo, "study_stopped",
      {{"study", id_},
       {"status", v1::StudyStatus_Name(progress.status())},
       {"matchings", progress.matchings()}});
}

void Study::Unload() {
  driver_.reset();
  last_closed_.reset();
  const absl::MutexLock lock(&mutex_);
  replayed_ = summary_.replayed();
  update_count_ = summary_.update_count();
}

// Updates the fields of a summary that can change.
void Study::Refresh(v1::Study& summary) const {
  *summary.mutable_progress() = driver_->progress();
  SetSettings(driver_->learner().settings(), summary);
  SetSizes(driver_->learner().market(), summary);
  summary.set_replayed(replayed_);
  summary.set_budget_warning(budget_warning_);
  summary.set_update_count(update_count_);
}

v1::Study Study::CurrentSummary() const {
  const absl::MutexLock lock(&mutex_);
  v1::Study summary = summary_;
  Refresh(summary);
  return summary;
}

void Study::Publish() {
  const absl::MutexLock lock(&mutex_);
  Refresh(summary_);
  listed_ = true;
  const Learner& learner = driver_->learner();
  // Former pairs, and with history the study's own tallies and each set's.
  int64_t more = (learner.market().num_pairs() - summary_.pair_count()) * 100 +
                 std::ssize(learner.state().own_tallies.players) * 48;
  for (const HistorySet& set : learner.state().history)
    more += HistoryBytes(set);
  more += resources_.store->BytesInMemory(id_) +
          (participation_ ? participation_->bytes() : 0);
  memory_.Set(StudyBytes(summary_) + more + driver_->answers().bytes() +
              (last_closed_ ? last_closed_->bytes() : 0));
}

absl::StatusOr<BatchAnswers> Study::ReadClosedBatch(int64_t batch_id) {
  ASSIGN_OR_RETURN(const LearnerDriver* live, driver());
  ASSIGN_OR_RETURN(const StoredBatch stored,
                   resources_.store->LoadBatch(id_, batch_id));
  return RestoreBatch(live->learner(), batch_id, stored.reports, stored.ending);
}

absl::StatusOr<BatchAnswers*> Study::KeepClosedBatch(int64_t batch_id) {
  if (last_closed_ && last_closed_->batch_id() == batch_id)
    return &*last_closed_;
  if (!resources_.store->keeps_records()) {
    return absl::AlreadyExistsError(
        absl::StrCat("batch ", batch_id,
                     " is already answered, and this server stores no "
                     "rewards to compare with"));
  }
  ASSIGN_OR_RETURN(last_closed_, ReadClosedBatch(batch_id));
  Publish();
  return &*last_closed_;
}

void Study::Unfollow(const Follower* follower) {
  std::erase_if(followers_, [follower](const auto& each) {
    return each.get() == follower;
  });
}

void Study::WakeFollowers() {
  // A copy, because a follower that ends takes itself off the list.
  for (const auto& follower : std::vector(followers_)) follower->Wake();
}

void Study::Close(const absl::Status& status) {
  closed_.Update(status);
  for (const auto& follower : std::exchange(followers_, {}))
    follower->Close(status);
}

}  // namespace stablemate
