// How `learn` and `study show` print a result.

#ifndef TOOLS_CLI_RESULT_FLAGS_H_
#define TOOLS_CLI_RESULT_FLAGS_H_

#include "stablemate/v1/service.pb.h"
#include "tools/cli/command.h"
#include "tools/cli/matching_file.h"

namespace stablemate {

// Adds a hidden switch, with which the Python package gets the API's message.
void AddProtoSwitch(const Command& command, bool& value);

ExitCode ExitCodeFor(const v1::Study& study);

class ResultFlags {
 public:
  void AddTo(const Command& command);

  // What to read of a study with this many allowed pairs.
  v1::ReadResultRequest Request(int pairs) const;
  absl::StatusOr<ExitCode> Print(const v1::ReadResultResponse& result) const;

  const MatchingFile& file() const { return file_; }

 private:
  MatchingFile file_;
  bool json_ = false;
  bool proto_ = false;
  bool reasons_ = false;
  bool all_estimates_ = false;
};

}  // namespace stablemate

#endif  // TOOLS_CLI_RESULT_FLAGS_H_
