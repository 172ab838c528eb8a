// Writes a result's matching as a table, one player a row.

#ifndef TOOLS_CLI_MATCHING_FILE_H_
#define TOOLS_CLI_MATCHING_FILE_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "stablemate/v1/service.pb.h"
#include "tools/cli/command.h"
#include "tools/cli/tables/table_writer.h"

namespace stablemate {

// A result without a study is one of `solve`, whose numbers go under
// `value_heading`.
void WriteMatching(const v1::ReadResultResponse& result,
                   const std::string& value_heading, TableWriter& table);

class MatchingFile {
 public:
  // Adds --out.
  void AddTo(const Command& section);

  // InvalidArgument if it could not be written, or is one of `inputs` or a
  // sheet of trials.
  absl::Status Check(const std::vector<std::string>& inputs) const;
  // Does nothing without --out.
  absl::Status Write(const v1::ReadResultResponse& result,
                     const std::string& value_heading = "mean") const;

 private:
  std::string path_;
};

}  // namespace stablemate

#endif  // TOOLS_CLI_MATCHING_FILE_H_
