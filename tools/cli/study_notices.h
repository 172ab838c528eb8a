// Prints what has happened to a study. Warnings go to standard error.

#ifndef TOOLS_CLI_STUDY_NOTICES_H_
#define TOOLS_CLI_STUDY_NOTICES_H_

#include <string>

#include "stablemate/v1/study.pb.h"

namespace stablemate {

// Each prints nothing if the study has no such warning.
void WarnOfBudget(const v1::Study& study);
void WarnOfNoiseConflict(const v1::Progress& progress);

// Prints one sentence for each thing that changed, and then the warnings.
void PrintChange(const v1::Change& change, const std::string& indent = "");

}  // namespace stablemate

#endif  // TOOLS_CLI_STUDY_NOTICES_H_
