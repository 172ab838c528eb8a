#include "tools/cli/matching_file.h"

#include <filesystem>

#include "engine/status_macros.h"
#include "tools/cli/feedback_sheet.h"
#include "tools/cli/tables/table_output.h"
#include "tools/cli/wording.h"

namespace stablemate {

void MatchingFile::AddTo(const Command& section) {
  section.AddFlag("--out", "FILE", path_,
                  "Also write the matching to a .csv or .xlsx file");
}

absl::Status MatchingFile::Check(const std::vector<std::string>& inputs) const {
  if (path_ == "-")
    return Invalid(
        "--out needs a file, since the result goes to standard output");
  for (const std::string& input : inputs) {
    if (std::error_code error; std::filesystem::equivalent(
            path_, input == "-" ? "/dev/stdin" : input, error))
      return Invalid("--out would overwrite ", input,
                     ", which is one of the files to read");
  }
  RETURN_IF_ERROR(CheckNotASheet(path_));
  return CheckOutputPath(path_);
}

absl::Status MatchingFile::Write(const v1::ReadResultResponse& result,
                                 const std::string& value_heading) const {
  if (path_.empty()) return absl::OkStatus();
  return WriteTable(path_, [&](TableWriter& table) {
    WriteMatching(result, value_heading, table);
    return absl::OkStatus();
  });
}

void WriteMatching(const v1::ReadResultResponse& result,
                   const std::string& value_heading, TableWriter& table) {
  const bool certified =
      result.study().progress().status() == v1::STUDY_STATUS_CERTIFIED;
  const auto number = [&](bool known, double value) {
    known ? table.Number(value) : table.Empty();
  };
  table.Text("player").Text("arm").Text(value_heading);
  if (result.has_study())
    table.Text("low")
        .Text("high")
        .Text("rewards")
        .Text("estimated_confidence")
        .Text("status");
  table.Text("unmatched").EndRow();
  for (const v1::Match& match : result.matches()) {
    const v1::Estimate& estimate = match.estimate();
    table.Text(match.player());
    match.has_arm() ? table.Text(match.arm()) : table.Empty();
    number(estimate.has_mean(), estimate.mean());
    if (result.has_study()) {
      number(estimate.has_low(), estimate.low());
      number(estimate.has_high(), estimate.high());
      table.Integer(estimate.samples());
      number(match.has_confidence(), match.confidence());
      table.Text(certified ? "certified" : "not certified");
    }
    (match.has_arm() ? table.Empty()
                     : table.Text(UnmatchedWord(match.unmatched_reason())))
        .EndRow();
  }
}

}  // namespace stablemate
