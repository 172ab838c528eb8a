// Adds, replaces and removes a study's history sets, and refuses rewards that
// would count twice.

#ifndef SERVICE_STUDY_HISTORY_SETS_H_
#define SERVICE_STUDY_HISTORY_SETS_H_

#include "absl/status/status.h"
#include "service/study/study.h"
#include "stablemate/v1/service.pb.h"

namespace stablemate {

// Handles the Observe call, given its whole request. Call it on the study's
// strand. If it returns an error, nothing has changed and `done` is not called.
absl::Status ObserveHistory(Study& study, const v1::ObserveRequest& request,
                            const Done<v1::Change>& done);

}  // namespace stablemate

#endif  // SERVICE_STUDY_HISTORY_SETS_H_
