// Changes a study's market, tolerance or budget, and closes its open batch
// early.
//
// Call each function on the study's strand. If it returns an error, nothing has
// changed and `done` is not called. Otherwise `done` is called after the
// commit.

#ifndef SERVICE_STUDY_UPDATES_H_
#define SERVICE_STUDY_UPDATES_H_

#include <cstdint>

#include "absl/status/status.h"
#include "service/study/study.h"
#include "stablemate/v1/service.pb.h"

namespace stablemate {

// Handles the UpdateStudy call, given its whole request.
absl::Status ApplyUpdate(Study& study, const v1::UpdateStudyRequest& request,
                         const Done<v1::Change>& done);

// Handles the AdvanceStudy call: closes the batch with its unanswered trials as
// missing. If that batch has closed already, nothing changes.
absl::Status CloseBatchEarly(Study& study, int64_t batch_id,
                             const Done<v1::Change>& done);

// Handles the RaiseBudget call.
absl::Status RaiseStudyBudget(Study& study, int64_t max_matchings,
                              const DoneStatus& done);

}  // namespace stablemate

#endif  // SERVICE_STUDY_UPDATES_H_
