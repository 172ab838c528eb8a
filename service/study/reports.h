// Handles the reports that a study receives: answers to its open batch, late
// answers to a closed batch, and corrections. Call these functions on the
// study's strand.

#ifndef SERVICE_STUDY_REPORTS_H_
#define SERVICE_STUDY_REPORTS_H_

#include "service/study/batch_answers.h"
#include "service/study/study.h"
#include "stablemate/v1/service.pb.h"

namespace stablemate {

// Checks the report, stores what is new in it, and then calls `done`. The
// response has no `progress`. The errors are those of BatchAnswers::Accept, of
// loading the study and of the store.
void TellStudy(Study& study, const v1::Report& report, const TellMode& mode,
               const Done<v1::TellResponse>& done);

// Handles the Tell call. Unlike the function above, it also refuses a new
// answer that differs from a half rating, unless the request is a correction. A
// stream does not use this check, because its oracle could only send the same
// answer again.
void TellStudy(Study& study, const v1::TellRequest& request,
               const Done<v1::TellResponse>& done);

// Whether the study already has one of the report's answers, and has no answer
// that differs. It changes nothing.
bool RepeatsOwnAnswer(Study& study, const v1::Report& report);

}  // namespace stablemate

#endif  // SERVICE_STUDY_REPORTS_H_
