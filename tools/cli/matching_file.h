// The --out flag, which also writes a result's matching to a file.

#ifndef TOOLS_CLI_MATCHING_FILE_H_
#define TOOLS_CLI_MATCHING_FILE_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "stablemate/v1/service.pb.h"
#include "tools/cli/command.h"

namespace stablemate {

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
