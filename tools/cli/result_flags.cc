#include "tools/cli/result_flags.h"

#include <iostream>

#include "engine/base/status_macros.h"
#include "tools/cli/study_notices.h"
#include "tools/report/result_json.h"
#include "tools/report/result_text.h"
#include "tools/report/wording.h"

namespace stablemate {

void AddProtoSwitch(const Command& command, bool& value) {
  command.AddSwitch("--proto", value, "").Hidden();
}

ExitCode ExitCodeFor(const v1::Study& study) {
  return study.progress().status() == v1::STUDY_STATUS_BUDGET_EXHAUSTED &&
                 !HasDoneAsAsked(study)
             ? ExitCode::kBudgetExhausted
             : ExitCode::kDone;
}

void ResultFlags::AddTo(const Command& command) {
  const Command section = command.Section("Output");
  section.AddSwitch("--json", json_, "Print one JSON object");
  AddProtoSwitch(section, proto_);
  file_.AddTo(section);
  section.AddSwitch("--reasons", reasons_,
                    "List every comparison that the matching rests on");
  section.AddSwitch("--all-estimates", all_estimates_,
                    "With --json, add an estimate for every allowed pair");
}

v1::ReadResultRequest ResultFlags::Request(int pairs) const {
  // Beyond this the reasons take tens of megabytes, so they need --reasons.
  constexpr int kMostPairsExplainedUnasked = 100'000;
  v1::ReadResultRequest request;
  request.set_include_comparisons(reasons_ ||
                                  pairs <= kMostPairsExplainedUnasked);
  request.set_include_estimates((json_ || proto_) && all_estimates_);
  request.set_include_forecast(true);
  return request;
}

absl::StatusOr<ExitCode> ResultFlags::Print(
    const v1::ReadResultResponse& result) const {
  if (proto_) {
    result.SerializeToOstream(&std::cout);
    WarnOfNoiseConflict(result.study().progress());
  } else if (json_) {
    PrintResultJson(result, Request(result.study().pair_count()), std::cout);
    WarnOfNoiseConflict(result.study().progress());
  } else {
    PrintResultText(result, reasons_, std::cout);
  }
  RETURN_IF_ERROR(file_.Write(result));
  return ExitCodeFor(result.study());
}

}  // namespace stablemate
