// Reads a study's record from the store, and replays it.

#ifndef SERVICE_STUDY_RECORD_REPLAY_H_
#define SERVICE_STUDY_RECORD_REPLAY_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "engine/learner/learner.h"
#include "service/store/store.h"
#include "service/study/batch_answers.h"

namespace stablemate {

// The state of `present` as its record gives it. `changed`, unless null, is a
// closed batch with corrections that the store does not have yet. Time is
// linear in the record, and memory holds one batch or history set at a time.
absl::StatusOr<std::unique_ptr<Learner>> ReplayRecord(
    Store& store, const std::string& id, const Settings& first_settings,
    const Learner& present, const BatchAnswers* changed);

}  // namespace stablemate

#endif  // SERVICE_STUDY_RECORD_REPLAY_H_
