#include "service/study/reports.h"

#include <functional>
#include <memory>
#include <utility>

#include "engine/base/number_phrase.h"
#include "engine/base/status_macros.h"
#include "service/study/pending_event.h"
#include "service/study/rebuild.h"

namespace stablemate {
namespace {

// A report that is recorded in memory, and not yet committed.
struct RecordedReport {
  LearnerDriver* driver;
  const BatchAnswers* answers;  // The batch that it answered, open or closed.
  AcceptedReport accepted;
};

absl::StatusOr<RecordedReport> RecordReport(Study& study,
                                            const v1::Report& report,
                                            const TellMode& mode) {
  ASSIGN_OR_RETURN(LearnerDriver* const driver, study.driver());
  const Learner& learner = driver->learner();
  if (mode.correct) RETURN_IF_ERROR(learner.CheckTakesEvents("corrections"));
  const int64_t batch_id = report.batch_id();
  if (batch_id < 1 || batch_id > learner.progress().batches) {
    ASSIGN_OR_RETURN(AcceptedReport accepted, driver->Accept(report, mode));
    return RecordedReport{driver, &driver->answers(), std::move(accepted)};
  }
  if (mode.correct)
    RETURN_IF_ERROR(study.store().CheckKeepsRecords(
        "record in which to correct a closed batch"));
  const absl::StatusOr<BatchAnswers*> closed =
      study.closed_batches().Find(learner, batch_id);
  if (!closed.ok() && !study.store().keeps_records()) {
    return AlreadyExists(Message("batch_not_kept",
                                 "batch {batch} is already answered, and this "
                                 "server stores no rewards to compare with",
                                 batch_id));
  }
  RETURN_IF_ERROR(closed.status());
  ASSIGN_OR_RETURN(AcceptedReport accepted, (*closed)->Accept(report, mode));
  accepted.receipt.set_late(accepted.receipt.accepted() > 0);
  return RecordedReport{driver, *closed, std::move(accepted)};
}

Message LateAnswersMessage(int64_t batch_id, int64_t rewards) {
  if (rewards == 0)
    return {"late_answers_missing",
            "batch {batch} had closed, and its late answers give no reward",
            batch_id};
  return {"late_rewards",
          "batch {batch} had closed, so history gains its {rewards}", batch_id,
          CountedPhrase("rewards", rewards, "late reward")};
}

// Brings the learner up to date with what a report did to a closed batch.
absl::Status LearnFromClosedBatch(Study& study, const RecordedReport& recorded,
                                  PendingEvent& event) {
  const auto& [driver, answers, accepted] = recorded;
  if (!accepted.replaced.empty()) {
    ASSIGN_OR_RETURN(std::unique_ptr<Learner> corrected,
                     RebuildLearner(study.store(), study.header(),
                                    driver->learner(), answers));
    driver->Replace(std::move(corrected));
  }
  if (!accepted.receipt.late()) {
    driver->Reconsider();
    return absl::OkStatus();
  }
  const Learner& learner = driver->learner();
  LateRewards late{answers->AddUp(accepted.newly_answered, /*invert=*/false,
                                  learner.market(), learner.settings().scale)};
  event.stored().kind = StoredEvent::Kind::kLate;
  event.stored().details.set_late_batch(answers->batch_id());
  *event.stored().details.mutable_late() = accepted.newly_answered;
  event.change().Add(
      LateAnswersMessage(answers->batch_id(), late.rewards.count()));
  driver->Apply(std::move(late));
  return absl::OkStatus();
}

// If it returns an error, it does not call `done`.
absl::Status TryTell(Study& study, const v1::Report& report,
                     const TellMode& mode, const Done<v1::TellResponse>& done) {
  ASSIGN_OR_RETURN(const RecordedReport recorded,
                   RecordReport(study, report, mode));
  LearnerDriver& driver = *recorded.driver;
  v1::TellResponse response;
  const v1::Receipt& receipt = *response.mutable_receipt() =
      recorded.accepted.receipt;
  if (!mode.validate_only)
    study.counters().duplicate_rewards += receipt.duplicates();
  if (mode.validate_only || receipt.accepted() + receipt.corrected() == 0) {
    done(std::move(response));
    return absl::OkStatus();
  }
  if (report.replayed()) study.header().summary.set_replayed(true);
  const auto told = [&study, done](const absl::Status& status,
                                   const v1::TellResponse& answer) {
    if (!status.ok()) return done(status);
    study.counters().rewards += answer.receipt().accepted();
    done(answer);
  };
  const bool is_open = recorded.answers == &driver.answers();
  if (is_open && recorded.accepted.replaced.empty()) {
    RETURN_IF_ERROR(driver.CloseIfAnswered());
    study.Commit({.report = &report},
                 [told, response](const absl::Status& status) {
                   told(status, response);
                 });
    return absl::OkStatus();
  }

  PendingEvent event(StoredEvent::Kind::kNote, driver);
  for (const SlotAnswer& old : recorded.accepted.replaced)
    event.change().Add(recorded.answers->DescribeCorrection(old));
  if (absl::Status status = is_open
                                ? driver.CloseIfAnswered()
                                : LearnFromClosedBatch(study, recorded, event);
      !status.ok()) {
    study.Unload();
    return status;
  }
  event.Commit(
      study, {.report = &report},
      [told, response](const absl::StatusOr<v1::Change>& change) mutable {
        if (change.ok()) *response.mutable_change() = *change;
        told(change.status(), response);
      });
  return absl::OkStatus();
}

absl::StatusOr<TellMode> TellModeOf(Study& study,
                                    const v1::TellRequest& request) {
  TellMode mode{request.validate_only(), request.correct()};
  if (mode.correct || !study.header().summary.settings().two_sided())
    return mode;
  ASSIGN_OR_RETURN(const Participation* participation, study.participation());
  if (participation->HasHalfRatings(request.report().batch_id()))
    mode.check_new_answer =
        std::bind_front(&Participation::CheckAgainstHalfRating, participation);
  return mode;
}

void RefuseReport(Study& study, const absl::Status& error,
                  const Done<v1::TellResponse>& done) {
  ++study.counters().refused_reports;
  done(error);
}

}  // namespace

void TellStudy(Study& study, const v1::Report& report, const TellMode& mode,
               const Done<v1::TellResponse>& done) {
  const absl::Status status = TryTell(study, report, mode, done);
  if (!status.ok()) RefuseReport(study, status, done);
}

void TellStudy(Study& study, const v1::TellRequest& request,
               const Done<v1::TellResponse>& done) {
  const absl::StatusOr<TellMode> mode = TellModeOf(study, request);
  if (!mode.ok()) return RefuseReport(study, mode.status(), done);
  TellStudy(study, request.report(), *mode, done);
}

bool RepeatsOwnAnswer(Study& study, const v1::Report& report) {
  const absl::StatusOr<RecordedReport> recorded =
      RecordReport(study, report, {.validate_only = true});
  return recorded.ok() && recorded->accepted.receipt.duplicates() > 0;
}

}  // namespace stablemate
