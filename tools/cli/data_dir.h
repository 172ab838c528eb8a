// The --data-dir flag of the commands that work on a server's store.

#ifndef TOOLS_CLI_DATA_DIR_H_
#define TOOLS_CLI_DATA_DIR_H_

#include <string>

#include "absl/status/statusor.h"
#include "tools/cli/command.h"

namespace stablemate {

Flag AddDataDirFlag(const Command& command, std::string& data_dir);

// `data_dir`, or if it is empty the user's state directory.
absl::StatusOr<std::string> DataDirOrDefault(const std::string& data_dir);

}  // namespace stablemate

#endif  // TOOLS_CLI_DATA_DIR_H_
