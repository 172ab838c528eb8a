// Creates a study, and decides what a repeated create of the same id means. The
// Registry calls these functions on the study's strand. If one returns an
// error, `done` is not called.

#ifndef SERVICE_STUDY_CREATION_H_
#define SERVICE_STUDY_CREATION_H_

#include <memory>

#include "absl/status/status.h"
#include "service/study/study.h"

namespace stablemate {

// What a study is created from.
struct StudySpec {
  std::shared_ptr<const Market> market;
  Settings settings;
  std::shared_ptr<const v1::History> history;  // Never null, but may be empty.
};

// Makes the learner of a new study, and commits it.
absl::Status CreateFirstTime(Study& study, const StudySpec& spec,
                             const DoneStatus& done);

// Succeeds without a change if `spec` is what the study has now, or what it
// began with. If `spec` differs only by correcting the noise sd that stopped
// the study, the study resumes. AlreadyExists for any other difference.
absl::Status CreateAgain(Study& study, const StudySpec& spec,
                         const DoneStatus& done);

}  // namespace stablemate

#endif  // SERVICE_STUDY_CREATION_H_
