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
  // Empty if the batch was answered in full and ended its stage.
  store::BatchEnd ending;
  // Set if the driver keeps answers, unless the batch has more trials than
  // kBatchTrials.
  std::optional<BatchAnswers> answers;
};

class LearnerDriver {
 public:
  // With `keeps_answers`, TakeClosedBatch() also returns the answers of the
  // batch.
  LearnerDriver(std::unique_ptr<Learner> learner, bool keeps_answers);

  const Learner& learner() const { return *learner_; }
  bool running() const { return learner_->Ask() != nullptr; }
  // The answers to the open batch; empty once the study has stopped.
  const BatchAnswers& answers() const { return answers_; }
  v1::Progress progress() const;
  // InvalidArgument unless this is the id of the open batch. The study must be
  // running.
  absl::Status CheckIsOpen(int64_t batch_id) const;

  // Records a report for the open batch, as BatchAnswers::Accept does.
  // InvalidArgument for any other batch. Call CloseIfAnswered() next.
  absl::StatusOr<AcceptedReport> Accept(const v1::Report& report,
                                        const TellMode& mode);
  // If every trial is answered, tells the whole batch to the learner and opens
  // the next. No reward counts before that, so that rewards which arrive early
  // cannot bias a mean.
  absl::Status CloseIfAnswered();
  // Closes the open batch, with its unanswered trials as missing.
  absl::Status Advance();
  // Closes the open batch, if there is one, and opens none until Apply().
  void Withdraw();
  // Returns the batch that has closed since the last call, if there is one.
  std::optional<ClosedBatch> TakeClosedBatch() {
    return std::exchange(closed_, {});
  }

  // Applies the event to the learner, and then calls Reconsider().
  void Apply(Event event);
  // Replaces the learner with one from a rebuild. Call Apply() or Reconsider()
  // next.
  void Replace(std::unique_ptr<Learner> learner) {
    learner_ = std::move(learner);
  }
  // Stops the study or opens a batch, as the evidence now says.
  void Reconsider();
  absl::Status RaiseBudget(int64_t max_matchings);

  // Writes the open batch's next unanswered trials among the pairs that
  // `serves` accepts, and moves the cursor past them. Returns false if there
  // are none.
  bool NextPart(PairFilter serves, LayoutCursor& cursor, v1::Batch& part) {
    return layout_.NextPart(*learner_, answers_, serves, cursor, part);
  }
  // Visits every trial of the open batch, matching by matching. The study must
  // be running.
  void VisitSlots(BatchLayout::SlotVisitor visit) {
    layout_.VisitSlots(*learner_, answers_.batch_id(), visit);
  }

  // Leases unanswered matchings of the open batch to a worker, and writes them
  // to `part`. Returns false if none is free.
  bool Lease(const std::string& worker, const v1::Lease& terms,
             v1::Batch& part);
  // Whether the worker has leased trials that are still unanswered.
  bool HoldsWork(const std::string& worker);
  // Ends the worker's lease, so that others can take its trials.
  void Release(const std::string& worker) { queue_.Release(worker); }
  // No lease expires before this time.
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
