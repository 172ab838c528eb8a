// The words for a study's state, shared by the text and the JSON.

#ifndef TOOLS_CLI_WORDING_H_
#define TOOLS_CLI_WORDING_H_

#include <string>

#include "stablemate/v1/study.pb.h"

namespace stablemate {

// The API's enum names in lower case, without their prefixes.
std::string StatusWord(v1::StudyStatus status);
// Like StatusWord(), but tells a noise conflict from a spent budget.
std::string StatusPhrase(const v1::Progress& progress);
std::string AlgorithmWord(v1::Algorithm algorithm);
std::string UnmatchedWord(v1::UnmatchedReason reason);

std::string UnmatchedPhrase(v1::UnmatchedReason reason);

// What is promised of the matching, or that nothing is yet.
std::string Guarantee(const v1::Study& study);

// One line: the counts, what is open and the forecast.
std::string ProgressSummary(const v1::Progress& progress);

// Prints the study's noise conflict, if it has one, on standard error.
void WarnOfNoiseConflict(const v1::Progress& progress);

}  // namespace stablemate

#endif  // TOOLS_CLI_WORDING_H_
