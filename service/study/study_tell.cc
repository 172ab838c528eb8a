// The methods of Study that take reports: on time, late, or as corrections.

#include <utility>

#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "service/api/convert.h"
#include "service/study/record_replay.h"
#include "service/study/study.h"

namespace stablemate {

absl::StatusOr<AcceptedReport> Study::Accept(const v1::Report& report,
                                             TellMode mode) {
  ASSIGN_OR_RETURN(LearnerDriver* const live, driver());
  if (mode.correct)
    RETURN_IF_ERROR(live->learner().CheckTakesEvents("corrections"));
  const int64_t batch_id = report.batch_id();
  if (batch_id < 1 || batch_id > live->learner().progress().batches)
    return live->Accept(report, mode);
  if (mode.correct)
    RETURN_IF_ERROR(
        store().CheckKeepsRecords("record in which to correct a closed batch"));
  ASSIGN_OR_RETURN(BatchAnswers* const closed, KeepClosedBatch(batch_id));
  ASSIGN_OR_RETURN(AcceptedReport accepted, closed->Accept(report, mode));
  accepted.receipt.set_late(accepted.receipt.accepted() > 0);
  return accepted;
}

absl::Status Study::LearnFromClosedBatch(const AcceptedReport& accepted,
                                         Draft& draft) {
  if (!last_closed_ || !first_settings_)
    return Internal("the batch is not at hand");
  if (!accepted.replaced.empty()) {
    ASSIGN_OR_RETURN(const Settings first, FromProto(*first_settings_));
    ASSIGN_OR_RETURN(std::unique_ptr<Learner> corrected,
                     ReplayRecord(*resources_.store, id_, first,
                                  driver_->learner(), &*last_closed_));
    driver_->Replace(std::move(corrected));
  }
  if (!accepted.receipt.late()) {
    driver_->Reconsider();
    return absl::OkStatus();
  }
  const Learner& learner = driver_->learner();
  LateRewards late{last_closed_->AddUp(accepted.newly_answered,
                                       /*invert=*/false, learner.market(),
                                       learner.settings().scale)};
  draft.event.kind = StoredEvent::Kind::kLate;
  draft.event.details.set_late_batch(last_closed_->batch_id());
  *draft.event.details.mutable_late() = accepted.newly_answered;
  const int64_t count = late.rewards.count();
  draft.change.add_lines(absl::StrCat(
      "batch ", last_closed_->batch_id(), " had closed, ",
      count > 0 ? "so history gains its " + Counted(count, "late reward")
                : "and its late answers give no reward"));
  driver_->Apply(std::move(late));
  return absl::OkStatus();
}

absl::Status Study::TryTell(const v1::Report& report, const TellMode& mode,
                            const Done<v1::TellResponse>& done) {
  ASSIGN_OR_RETURN(const AcceptedReport accepted, Accept(report, mode));
  v1::TellResponse response;
  const v1::Receipt& receipt = *response.mutable_receipt() = accepted.receipt;
  if (!mode.validate_only)
    resources_.counters.duplicate_rewards += receipt.duplicates();
  if (mode.validate_only || receipt.accepted() + receipt.corrected() == 0) {
    done(std::move(response));
    return absl::OkStatus();
  }
  replayed_ |= report.replayed();
  const auto told = [this, done](const absl::Status& status,
                                 const v1::TellResponse& answer) {
    if (!status.ok()) return done(status);
    resources_.counters.rewards += answer.receipt().accepted();
    done(answer);
  };
  const bool is_open = report.batch_id() == driver_->answers().batch_id();
  if (is_open && accepted.replaced.empty()) {
    RETURN_IF_ERROR(driver_->CloseIfAnswered());
    Commit({.report = &report}, [told, response](const absl::Status& status) {
      told(status, response);
    });
    return absl::OkStatus();
  }

  Draft draft = NewDraft(StoredEvent::Kind::kNote);
  const BatchAnswers& answers =
      is_open || !last_closed_ ? driver_->answers() : *last_closed_;
  for (const SlotAnswer& correction : accepted.replaced)
    draft.change.add_lines(answers.DescribeCorrection(correction).Text());
  if (absl::Status status = is_open ? driver_->CloseIfAnswered()
                                    : LearnFromClosedBatch(accepted, draft);
      !status.ok()) {
    Unload();
    return status;
  }
  CommitEvent(
      std::move(draft), {.report = &report},
      [told, response](const absl::StatusOr<v1::Change>& change) mutable {
        if (change.ok()) *response.mutable_change() = *change;
        told(change.status(), response);
      });
  return absl::OkStatus();
}

void Study::Tell(const v1::Report& report, const TellMode& mode,
                 const Done<v1::TellResponse>& done) {
  const absl::Status status = TryTell(report, mode, done);
  if (status.ok()) return;
  ++resources_.counters.refused_reports;
  done(status);
}

}  // namespace stablemate
