#include "service/run.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "engine/status_macros.h"
#include "service/convert.h"

namespace stablemate {

Run::Run(std::unique_ptr<Learner> learner)
    : learner_(std::move(learner)), ledger_(*learner_) {}

v1::Progress Run::progress() const {
  v1::Progress progress = ToProto(learner_->progress());
  progress.set_pending_rewards(ledger_.pending());
  return progress;
}

absl::StatusOr<v1::Receipt> Run::Take(const v1::Report& report,
                                      bool validate_only,
                                      std::optional<Ledger>* closed) {
  if (!running() || report.batch_id() != ledger_.batch_id()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "batch ", report.batch_id(), " was never asked: ",
        running() ? "the open batch is " : "the study stopped after batch ",
        learner_->progress().batches + (running() ? 1 : 0)));
  }
  ASSIGN_OR_RETURN(v1::Receipt receipt, ledger_.Take(report, validate_only));
  if (ledger_.pending() == 0) {
    // A large cover is seldom used again, and the learner needs the memory now.
    if (ledger_.size() > kTrialsPerMessage) offer_ = Offer();
    ASSIGN_OR_RETURN(const Tallies tallies, learner_->AddUp(ledger_.rewards()));
    if (Ledger answered = std::move(ledger_);
        closed != nullptr && answered.size() <= kBatchTrials) {
      *closed = std::move(answered);
    }
    RETURN_IF_ERROR(learner_->TellTallies(tallies));
    OpenNextBatch();
  }
  return receipt;
}

absl::Status Run::RaiseBudget(int64_t max_matchings) {
  const bool was_running = running();
  RETURN_IF_ERROR(learner_->RaiseBudget(max_matchings));
  if (!was_running) OpenNextBatch();
  return absl::OkStatus();
}

void Run::RestateNoise(const Settings& settings) {
  learner_->RestateNoise(settings);
  OpenNextBatch();
}

void Run::OpenNextBatch() {
  ledger_ = Ledger(*learner_);
  if (!running()) offer_ = Offer();
}

}  // namespace stablemate
