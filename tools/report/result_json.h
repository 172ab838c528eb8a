// Results as JSON; docs/cli.md lists the keys.

#ifndef TOOLS_REPORT_RESULT_JSON_H_
#define TOOLS_REPORT_RESULT_JSON_H_

#include <ostream>
#include <vector>

#include "stablemate/v1/service.pb.h"

namespace stablemate {

// Each writes one value and a line end.

// A result without a study, such as that of `solve`, has only the matching and
// the unmatched players.
void PrintResultJson(const v1::ReadResultResponse& result,
                     const v1::ReadResultRequest& included, std::ostream& out);
void PrintStudiesJson(const std::vector<v1::Study>& studies, std::ostream& out);
void PrintStudyJson(const v1::Study& study, std::ostream& out);
void PrintProgressJson(const v1::Progress& progress, std::ostream& out);

void PrintPlanJson(const v1::PlanResponse& plan, std::ostream& out);

}  // namespace stablemate

#endif  // TOOLS_REPORT_RESULT_JSON_H_
