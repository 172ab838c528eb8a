#include "service/study/study.h"

#include "engine/base/status_macros.h"
#include "service/api/convert.h"
#include "service/runtime/log.h"
#include "service/study/progress_points.h"

namespace stablemate {
namespace {

// Whether the study's tasks take only microseconds.
bool HasBriefTasks(const Store& store, const v1::Study& study) {
  constexpr int kMostPairs = 1000;
  return !store.uses_disk() && study.pair_count() <= kMostPairs &&
         !AlgorithmOf(study.settings()).plans_slowly;
}

// The code and the text of an error, without the data that it carries.
std::string CauseForLog(const absl::Status& error) {
  return error.ToString(absl::StatusToStringMode::kWithNoExtraData);
}

}  // namespace

absl::Status NoSuchStudy(const std::string& id) {
  return ErrorStatus(
      absl::StatusCode::kNotFound,
      Message("unknown_study", "there is no study {study}", Name(id)));
}

Study::Study(Resources& resources, StudyHeader header, bool is_new,
             StudyReservation reservation)
    : resources_(resources),
      id_(header.summary.id()),
      strand_(std::make_shared<Strand>(*resources.pool,
                                       HasBriefTasks(store(), header.summary))),
      header_(std::move(header)),
      reservation_(std::move(reservation)),
      closed_batches_(resources, id_),
      participation_(resources, id_) {
  if (is_new) {
    strand_->Suspend();
  } else {
    summary_ = header_.summary;
  }
}

std::optional<v1::Study> Study::summary() const {
  const absl::MutexLock lock(&mutex_);
  return summary_;
}

absl::StatusOr<LearnerDriver*> Study::driver() {
  RETURN_IF_ERROR(closed_);
  if (driver_ != nullptr) return driver_.get();
  const absl::Status status = Load();
  if (status.ok()) return driver_.get();
  Unload();
  Log(LogLevel::kError, "study_unreadable",
      {{"study", id_}, {"cause", CauseForLog(status)}});
  return ErrorStatus(status.code(),
                     MessageOf(status).WithPrefix(
                         Phrase("cannot read study {study}: ", Name(id_))));
}

LearnerDriver& Study::SetLearner(std::unique_ptr<Learner> learner) {
  if (!header_.first_settings)
    header_.first_settings = ToProto(learner->settings());
  driver_ = std::make_unique<LearnerDriver>(
      std::move(learner), /*keeps_answers=*/!store().keeps_records());
  return *driver_;
}

absl::Status Study::Load() {
  ASSIGN_OR_RETURN(std::unique_ptr<Learner> learner, store().LoadLearner(id_));
  LearnerDriver& driver = SetLearner(std::move(learner));
  ASSIGN_OR_RETURN(const StoredBatch open,
                   store().LoadBatch(id_, driver.answers().batch_id()));
  for (const v1::Report& report : open.reports) {
    if (const auto accepted = driver.Accept(report, {.correct = true});
        !accepted.ok())
      return DataLoss(accepted.status().message());
  }
  CopyDriverToHeader();
  Publish();
  return absl::OkStatus();
}

void Study::Unload() {
  driver_.reset();
  closed_batches_.Cache(std::nullopt);
  const absl::MutexLock lock(&mutex_);
  if (summary_) header_.summary = *summary_;
}

void Study::Commit(StoreWrite write, const DoneStatus& done) {
  std::optional<ClosedBatch> closed = driver_->TakeClosedBatch();
  if (closed) {
    closed_batches_.Cache(std::move(closed->answers));
    write.learner = &driver_->learner();
    if (closed->ending.ByteSizeLong() > 0) write.ending = &closed->ending;
  }
  CopyDriverToHeader();
  const bool changes_learner = write.learner != nullptr;
  if (changes_learner && !write.is_new) header_.summary.clear_budget_warning();
  const std::optional<v1::ProgressPoint> point =
      changes_learner
          ? ProgressPointFor(header_.summary.progress(), write.event != nullptr)
          : std::nullopt;
  if (point) {
    write.point = &*point;
    reservation_.SetBytesInStore(store().BytesInMemory(id_));
  }

  // Nothing may use the store after this call. Once `done` has run, the server
  // is free to shut down and destroy the store.
  store().Commit(
      header_, write, *strand_,
      [self = shared_from_this(), done, changes_learner,
       closes_batch = closed.has_value()](const absl::Status& status) {
        if (!status.ok()) {
          Log(LogLevel::kError, "write_failed",
              {{"study", self->id_}, {"cause", CauseForLog(status)}});
          self->Unload();
          return done(status);
        }
        if (changes_learner) ++self->revision_;
        self->Publish();
        if (closes_batch) self->CountClosedBatch();
        done(status);
        self->followers_.WakeAll();
      });
}

void Study::CopyDriverToHeader() {
  *header_.summary.mutable_progress() = driver_->progress();
  SetSettings(driver_->learner().settings(), header_.summary);
  SetSizes(driver_->learner().market(), header_.summary);
}

void Study::Publish() {
  reservation_.Recount(header_.summary, *driver_);
  const absl::MutexLock lock(&mutex_);
  summary_ = header_.summary;
}

void Study::CountClosedBatch() {
  ++counters().batches;
  if (driver_->running()) return;
  const v1::Progress& progress = header_.summary.progress();
  Log(LogLevel::kInfo, "study_stopped",
      {{"study", id_},
       {"status", v1::StudyStatus_Name(progress.status())},
       {"matchings", progress.matchings()}});
}

void Study::Erase(const DoneStatus& done) {
  if (!closed_.ok()) return done(closed_);
  store().Erase(
      id_, *strand_,
      [self = shared_from_this(), done](const absl::Status& status) {
        if (status.ok()) {
          self->Close(NoSuchStudy(self->id_));
          self->Unload();
          self->participation_.Clear();
          self->reservation_.Release();
          Log(LogLevel::kInfo, "study_deleted", {{"study", self->id_}});
          const absl::MutexLock lock(&self->mutex_);
          self->summary_.reset();
        }
        done(status);
      });
}

void Study::Close(const absl::Status& status) {
  closed_.Update(status);
  followers_.CloseAll(status);
}

absl::StatusOr<const Participation*> Study::participation() {
  RETURN_IF_ERROR(closed_);
  return participation_.Get();
}

void Study::AddParticipation(const store::Participation& entry,
                             const DoneStatus& done) {
  if (!closed_.ok()) return done(closed_);
  participation_.Add(entry, *strand_,
                     [self = shared_from_this(),
                      done](const absl::Status& status) { done(status); });
}

}  // namespace stablemate
