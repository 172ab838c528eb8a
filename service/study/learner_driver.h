// A LearnerDriver sits between a Learner and the protocol: it hands out the
// open batch as messages, collects reports, and tells the learner once the
// batch closes. Each Study owns one. It is not thread-safe.

#ifndef SERVICE_STUDY_LEARNER_DRIVER_H_
#define SERVICE_STUDY_LEARNER_DRIVER_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "engine/learner/learner.h"
#include "service/study/batch_answers.h"
#include "service/study/batch_layout.h"
#include "service/study/work_queue.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

struct ClosedBatch {
  store::BatchEnd ending;  // Empty in the usual case.
  // If the driver keeps answers, and the batch had at most kBatchTrials.
  std::optional<BatchAnswers> answers;
};

class LearnerDriver {
 public:
  LearnerDriver(std::unique_ptr<Learner> learner, bool keeps_answers);

  const Learner& learner() const { return *learner_; }
  bool running() const { return learner_->Ask() != nullptr; }
  // The answers to the open batch; empty once the study has stopped.
  const BatchAnswers& answers() const { return answers_; }
  v1::Progress progress() const;
  // InvalidArgument unless this is the id of the open batch. The study must be
  // running.
  absl::Status CheckIsOpen(int64_t batch_id) const;

  // As BatchAnswers::Accept, for the open batch. Call CloseIfAnswered() next.
  absl::StatusOr<AcceptedReport> Accept(const v1::Report& report,
                                        const TellMode& mode);
  // Hands the whole batch to the learner. Until then no reward counts, so quick
  // ones cannot bias a mean.
  absl::Status CloseIfAnswered();
  // Closes the open batch, with its unanswered trials as missing.
  absl::Status Advance();
  // Closes the open batch, if there is one, and opens none until Apply().
  void Withdraw();
  // The batch that has closed since the last call, if one has.
  std::optional<ClosedBatch> TakeClosedBatch() {
    return std::exchange(closed_, {});
  }

  // As Learner::Apply, and then Reconsider().
  void Apply(Event event);
  // Goes on with a replay's learner. Call Apply() or Reconsider() next.
  void Replace(std::unique_ptr<Learner> learner) {
    learner_ = std::move(learner);
  }
  // Stops the study or opens a batch, as the evidence now says.
  void Reconsider();
  absl::Status RaiseBudget(int64_t max_matchings);

  // As BatchLayout::NextPart.
  bool NextPart(PairFilter serves, LayoutCursor& cursor, v1::Batch& part) {
    return layout_.NextPart(*learner_, answers_, serves, cursor, part);
  }
  // As BatchLayout::VisitSlots. The study must be running.
  void VisitSlots(BatchLayout::SlotVisitor visit) {
    layout_.VisitSlots(*learner_, answers_.batch_id(), visit);
  }

  // These four are WorkQueue's, for the open batch.
  bool Lease(const std::string& worker, const v1::Lease& terms,
             v1::Batch& part);
  bool HoldsWork(const std::string& worker);
  void Release(const std::string& worker) { queue_.Release(worker); }
  absl::Time next_expiry() const { return queue_.next_expiry(); }

 private:
  auto AllPairsWriter() {
    return [this](LayoutCursor& cursor, v1::Batch& part) {
      return NextPart([](PairId) { return true; }, cursor, part);
    };
  }
  Tallies AddUpAnswers() const;
  // Frees the open batch's memory, which the learner needs to plan the next.
  void SetAnswersAside();
  absl::Status Tell(const Tallies& tallies);
  void OpenNextBatch();

  std::unique_ptr<Learner> learner_;
  bool keeps_answers_;
  BatchAnswers answers_;
  BatchLayout layout_;
  WorkQueue queue_;
  std::optional<ClosedBatch> closed_;
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_LEARNER_DRIVER_H_
