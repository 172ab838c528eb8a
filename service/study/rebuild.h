// Works out a study's learner again from the study's record in the store. This
// is called a rebuild. A correction of a closed batch needs one.

#ifndef SERVICE_STUDY_REBUILD_H_
#define SERVICE_STUDY_REBUILD_H_

#include <memory>

#include "absl/status/statusor.h"
#include "engine/learner/learner.h"
#include "service/store/store.h"
#include "service/study/batch_answers.h"

namespace stablemate {

// Returns the learner that the record gives. `present` is the study's learner
// now. Unless `changed` is null, it is a closed batch with corrections that the
// store does not have yet. The time is linear in the size of the record, and
// only one batch or history set is in memory at once.
absl::StatusOr<std::unique_ptr<Learner>> RebuildLearner(
    Store& store, const StudyHeader& header, const Learner& present,
    const BatchAnswers* changed);

}  // namespace stablemate

#endif  // SERVICE_STUDY_REBUILD_H_
