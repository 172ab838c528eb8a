// Results for people to read.

#ifndef TOOLS_REPORT_RESULT_TEXT_H_
#define TOOLS_REPORT_RESULT_TEXT_H_

#include <ostream>
#include <string>

#include "stablemate/v1/service.pb.h"

namespace stablemate {

// The matching with its estimates, what it cost and what is guaranteed. With
// `all_reasons`, every comparison too; otherwise only the first open ones.
void PrintResultText(const v1::ReadResultResponse& result, bool all_reasons,
                     std::ostream& out);

// The matching of `solve`, which has true means or ranks, and no study.
void PrintSolutionText(const v1::ReadResultResponse& result,
                       const std::string& value_heading, std::ostream& out);

void PrintPlanText(const v1::PlanResponse& plan, std::ostream& out);

}  // namespace stablemate

#endif  // TOOLS_REPORT_RESULT_TEXT_H_
