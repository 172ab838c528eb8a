#include "service/learner_driver.h"

#include <utility>

#include "engine/status_macros.h"
#include "service/convert.h"

namespace stablemate {

LearnerDriver::LearnerDriver(std::unique_ptr<Learner> learner)
    : learner_(std::move(learner)), answers_(*learner_) {}

v1::Progress LearnerDriver::progress() const {
  v1::Progress progress = ToProto(learner_->progress());
  progress.set_pending_rewards(answers_.pending());
  return progress;
}

absl::StatusOr<v1::Receipt> LearnerDriver::Take(
    const v1::Report& report, bool validate_only,
    std::optional<BatchAnswers>* closed) {
  if (!running() || report.batch_id() != answers_.batch_id()) {
    return Invalid(
        "batch ", report.batch_id(), " was never asked: ",
        running() ? "the open batch is " : "the study stopped after batch ",
        learner_->progress().batches + (running() ? 1 : 0));
  }
  ASSIGN_OR_RETURN(v1::Receipt receipt, answers_.Take(report, validate_only));
  if (answers_.pending() == 0) {
    // A large cover is seldom used again, and the learner needs the memory now.
    if (answers_.size() > kTrialsPerMessage) layout_ = BatchLayout();
    ASSIGN_OR_RETURN(const Tallies tallies,
                     learner_->AddUp(answers_.rewards()));
    if (BatchAnswers answered = std::move(answers_);
        closed != nullptr && answered.size() <= kBatchTrials) {
      *closed = std::move(answered);
    }
    RETURN_IF_ERROR(learner_->TellTallies(tallies));
    OpenNextBatch();
  }
  return receipt;
}

absl::Status LearnerDriver::RaiseBudget(int64_t max_matchings) {
  const bool was_running = running();
  RETURN_IF_ERROR(learner_->RaiseBudget(max_matchings));
  if (!was_running) OpenNextBatch();
  return absl::OkStatus();
}

void LearnerDriver::RestateNoise(const Settings& settings) {
  learner_->RestateNoise(settings);
  OpenNextBatch();
}

void LearnerDriver::OpenNextBatch() {
  answers_ = BatchAnswers(*learner_);
  if (!running()) layout_ = BatchLayout();
}

}  // namespace stablemate
