#include "tools/cli/matching_file.h"

#include <filesystem>

#include "engine/base/status_macros.h"
#include "tools/files/sheets/feedback_sheet.h"
#include "tools/files/tables/table_output.h"
#include "tools/report/matching_table.h"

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

}  // namespace stablemate
