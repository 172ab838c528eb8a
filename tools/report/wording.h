// Describes a study's state in words, for the terminal, the JSON output and the
// web page.

#ifndef TOOLS_REPORT_WORDING_H_
#define TOOLS_REPORT_WORDING_H_

#include <string>

#include "stablemate/v1/service.pb.h"

namespace stablemate {

// The API's enum names in lower case, without their prefixes.
std::string StatusWord(v1::StudyStatus status);
std::string StopReasonWord(v1::StopReason reason);
// Like StatusWord(), but tells a noise conflict from a spent budget.
std::string StatusPhrase(const v1::Progress& progress);
std::string AlgorithmWord(v1::Algorithm algorithm);
std::string UnmatchedWord(v1::UnmatchedReason reason);

std::string UnmatchedPhrase(v1::UnmatchedReason reason);

// A sentence that states the guarantee, or says why there is none.
std::string Guarantee(const v1::Study& study);

// One line: the counts, what is open and the forecast.
std::string ProgressSummary(const v1::Progress& progress);

// What a result's certified tolerance promises. Empty if it adds nothing to
// Guarantee().
std::string GuaranteeSoFar(const v1::ReadResultResponse& result);
// Whether this is the study of an assessment, which made no trial.
bool IsAssessment(const v1::Study& study);

// Whether the study has spent a budget that it was meant to spend.
bool HasDoneAsAsked(const v1::Study& study);
// Whether the player is given an arm of which it has no reward.
inline bool IsUntried(const v1::Match& match) {
  return match.has_arm() && match.estimate().samples() == 0;
}

// Such as "2,000 to 9,000", or "over 1,000,000".
std::string RangePhrase(const v1::CostRange& range);
// A sentence about the open batch, or about how the study stopped.
std::string WhatIsNext(const v1::Progress& progress);

}  // namespace stablemate

#endif  // TOOLS_REPORT_WORDING_H_
