// Converts a closed batch to the form that the store keeps, and back. The store
// keeps the batch's reports. If the batch closed with unanswered trials, it
// also keeps an ending that lists what was asked.

#ifndef SERVICE_STUDY_BATCH_RECORD_H_
#define SERVICE_STUDY_BATCH_RECORD_H_

#include <cstdint>
#include <span>

#include "absl/status/statusor.h"
#include "service/study/batch_answers.h"

namespace stablemate {

// The ending to store for a batch that closes now. It is empty if every trial
// is answered.
store::BatchEnd EndingOf(const BatchAnswers& answers);

// Restores a closed batch of the learner's study. DataLoss if the reports and
// the ending do not make one whole batch of that study.
absl::StatusOr<BatchAnswers> RestoreBatch(const Learner& learner,
                                          int64_t batch_id,
                                          std::span<const v1::Report> reports,
                                          const store::BatchEnd& ending = {});

}  // namespace stablemate

#endif  // SERVICE_STUDY_BATCH_RECORD_H_
