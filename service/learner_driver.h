// A LearnerDriver sits between a Learner and the protocol: it hands out the
// open batch as messages, collects reports, and tells the learner once the
// batch is complete. Each Study owns one. It is not thread-safe.

#ifndef SERVICE_LEARNER_DRIVER_H_
#define SERVICE_LEARNER_DRIVER_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "engine/learner.h"
#include "service/batch_answers.h"
#include "service/batch_layout.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

class LearnerDriver {
 public:
  explicit LearnerDriver(std::unique_ptr<Learner> learner);

  const Learner& learner() const { return *learner_; }
  bool running() const { return learner_->Ask() != nullptr; }
  // The answers to the open batch; empty once the study has stopped.
  const BatchAnswers& answers() const { return answers_; }
  v1::Progress progress() const;

  // As BatchAnswers::Take, for the open batch. Its last reward hands the whole
  // batch to the learner: until then no reward counts, so quick ones cannot
  // bias a mean. `closed`, unless null, then receives the batch's answers, if
  // it has at most kBatchTrials.
  absl::StatusOr<v1::Receipt> Take(const v1::Report& report, bool validate_only,
                                   std::optional<BatchAnswers>* closed);

  // As BatchLayout::NextPart.
  bool NextPart(PlayerFilter serves, LayoutCursor& cursor, v1::Batch& part) {
    return layout_.NextPart(*learner_, answers_, serves, cursor, part);
  }

  absl::Status RaiseBudget(int64_t max_matchings);
  void RestateNoise(const Settings& settings);

 private:
  void OpenNextBatch();

  std::unique_ptr<Learner> learner_;
  BatchAnswers answers_;
  BatchLayout layout_;
};

}  // namespace stablemate

#endif  // SERVICE_LEARNER_DRIVER_H_
