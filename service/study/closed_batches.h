// ClosedBatches gives the answers of one study's closed batches, and caches one
// batch. Use it only on the study's strand.
//
// If the store keeps records, the cached batch is the one that was last looked
// up, because more late reports for it tend to follow. Otherwise it is the
// batch that closed last, unless that has more than kBatchTrials trials, and no
// other batch is available.

#ifndef SERVICE_STUDY_CLOSED_BATCHES_H_
#define SERVICE_STUDY_CLOSED_BATCHES_H_

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "engine/base/status_macros.h"
#include "service/study/batch_record.h"
#include "service/study/resources.h"

namespace stablemate {

class ClosedBatches {
 public:
  ClosedBatches(const Resources& resources, std::string study_id)
      : store_(*resources.store),
        study_id_(std::move(study_id)),
        memory_(resources.memory) {}

  // Reads a closed batch from the store, without using the cache. `learner` is
  // the study's present one. FailedPrecondition if the store keeps no records.
  absl::StatusOr<BatchAnswers> Read(const Learner& learner,
                                    int64_t batch_id) const {
    ASSIGN_OR_RETURN(const StoredBatch stored,
                     store_.LoadBatch(study_id_, batch_id));
    return RestoreBatch(learner, batch_id, stored.reports, stored.ending);
  }

  // Like Read(), but cached. The next Find() or commit invalidates the pointer.
  absl::StatusOr<BatchAnswers*> Find(const Learner& learner, int64_t batch_id) {
    if (cached_ && cached_->batch_id() == batch_id) return &*cached_;
    ASSIGN_OR_RETURN(BatchAnswers answers, Read(learner, batch_id));
    memory_.Set(answers.bytes());
    return &cached_.emplace(std::move(answers));
  }

  // Replaces the cached batch, or with std::nullopt empties the cache.
  void Cache(std::optional<BatchAnswers> answers) {
    cached_ = std::move(answers);
    memory_.Set(cached_ ? cached_->bytes() : 0);
  }

 private:
  Store& store_;
  const std::string study_id_;
  Reservation memory_;
  std::optional<BatchAnswers> cached_;
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_CLOSED_BATCHES_H_
