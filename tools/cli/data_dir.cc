#include "tools/cli/data_dir.h"

#include <cstdlib>

#include "engine/base/status_macros.h"

namespace stablemate {

Flag AddDataDirFlag(const Command& command, std::string& data_dir) {
  return command.AddFlag(
      "--data-dir", "DIR", data_dir,
      "Where studies are kept (default ~/.local/state/stablemate)");
}

absl::StatusOr<std::string> DataDirOrDefault(const std::string& data_dir) {
  if (!data_dir.empty()) return data_dir;
  // As the XDG base directory specification has it.
  if (const char* state = std::getenv("XDG_STATE_HOME");
      state != nullptr && *state == '/')
    return std::string(state) + "/stablemate";
  if (const char* home = std::getenv("HOME"); home != nullptr && *home != '\0')
    return std::string(home) + "/.local/state/stablemate";
  return Invalid("neither XDG_STATE_HOME nor HOME is set, so give --data-dir");
}

}  // namespace stablemate
