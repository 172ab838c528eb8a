#include "service/study/learner_driver.h"

#include "absl/time/clock.h"
#include "engine/algorithm/algorithm.h"
#include "engine/base/status_macros.h"
#include "service/api/convert.h"
#include "service/study/batch_record.h"

namespace stablemate {

LearnerDriver::LearnerDriver(std::unique_ptr<Learner> learner,
                             bool keeps_answers)
    : learner_(std::move(learner)),
      keeps_answers_(keeps_answers),
      answers_(*learner_) {}

v1::Progress LearnerDriver::progress() const {
  v1::Progress progress = ToProto(learner_->progress());
  progress.set_pending_rewards(answers_.pending());
  return progress;
}

absl::Status LearnerDriver::CheckIsOpen(int64_t batch_id) const {
  if (batch_id == answers_.batch_id()) return absl::OkStatus();
  return Invalid(
      Message("batch_not_asked",
              "batch {batch} was never asked: the open batch is {open_batch}",
              batch_id, answers_.batch_id()));
}

absl::StatusOr<AcceptedReport> LearnerDriver::Accept(const v1::Report& report,
                                                     const TellMode& mode) {
  if (!running()) {
    return Invalid(Message("batch_not_asked",
                           "batch {batch} was never asked: the study stopped "
                           "after batch {last_batch}",
                           report.batch_id(), learner_->progress().batches));
  }
  RETURN_IF_ERROR(CheckIsOpen(report.batch_id()));
  return answers_.Accept(report, mode);
}

absl::Status LearnerDriver::CloseIfAnswered() {
  if (answers_.pending() > 0) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Tallies tallies, learner_->AddUp(answers_.rewards()));
  return Tell(tallies);
}

absl::Status LearnerDriver::Advance() { return Tell(AddUpAnswers()); }

Tallies LearnerDriver::AddUpAnswers() const {
  return answers_
      .AddUp({}, /*invert=*/true, learner_->market(),
             learner_->settings().scale)
      .tallies;
}

void LearnerDriver::SetAnswersAside() {
  // A large cover is seldom used again.
  if (answers_.size() > kTrialsPerMessage) layout_ = BatchLayout();
  BatchAnswers answered = std::move(answers_);
  closed_ = {EndingOf(answered)};
  if (keeps_answers_ && answered.size() <= kBatchTrials)
    closed_->answers = std::move(answered);
}

absl::Status LearnerDriver::Tell(const Tallies& tallies) {
  SetAnswersAside();
  RETURN_IF_ERROR(learner_->TellTallies(tallies));
  if (closed_ && !learner_->state().stage.tallies.players.empty() &&
      AlgorithmOf(learner_->settings()).takes_events)
    closed_->ending.set_stage_goes_on(true);
  OpenNextBatch();
  return absl::OkStatus();
}

void LearnerDriver::Withdraw() {
  if (!running()) return;
  const Tallies tallies = AddUpAnswers();
  const std::vector<int32_t> answered = answers_.CountAnswered();
  SetAnswersAside();
  learner_->WithdrawBatch(tallies, answered);
  OpenNextBatch();
}

void LearnerDriver::Apply(Event event) {
  learner_->Apply(std::move(event));
  Reconsider();
}

void LearnerDriver::Reconsider() {
  if (running() && learner_->HasReasonToStop()) Withdraw();
  const bool was_running = running();
  learner_->Reconsider();
  if (!was_running) OpenNextBatch();
}

absl::Status LearnerDriver::RaiseBudget(int64_t max_matchings) {
  const bool was_running = running();
  RETURN_IF_ERROR(learner_->RaiseBudget(max_matchings));
  if (!was_running) OpenNextBatch();
  return absl::OkStatus();
}

bool LearnerDriver::Lease(const std::string& worker, const v1::Lease& terms,
                          v1::Batch& part) {
  return queue_.Take(worker, terms, absl::Now(), AllPairsWriter(), part);
}

bool LearnerDriver::HoldsWork(const std::string& worker) {
  v1::Batch part;
  return queue_.Peek(worker, AllPairsWriter(), part);
}

void LearnerDriver::OpenNextBatch() {
  answers_ = BatchAnswers(*learner_);
  queue_ = WorkQueue();
  if (!running()) layout_ = BatchLayout();
}

}  // namespace stablemate
