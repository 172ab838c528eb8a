// The flags that give a command a history file.

#ifndef TOOLS_CLI_HISTORY_FLAGS_H_
#define TOOLS_CLI_HISTORY_FLAGS_H_

#include <string>
#include <vector>

#include "engine/market/market.h"
#include "tools/cli/command.h"
#include "tools/files/sheets/history_file.h"

namespace stablemate {

struct HistoryFlags : HistorySource {
  // Adds --history, which it returns, and --skip-unknown.
  Flag AddTo(const Command& command);
  void AddSkipFlag(const Command& section);

  // Reads the file, and prints how it was read.
  absl::StatusOr<HistoryFile> Read(std::vector<std::string> players,
                                   std::vector<std::string> arms,
                                   const Settings& settings,
                                   const ReadingOptions& reading) const;

  // Returns an empty history if no file was given.
  absl::StatusOr<HistoryFile> Read(const Market& market,
                                   const Settings& settings,
                                   const ReadingOptions& reading) const {
    if (path.empty()) return HistoryFile();
    return Read(market.player_names(), market.arm_names(), settings, reading);
  }
};

}  // namespace stablemate

#endif  // TOOLS_CLI_HISTORY_FLAGS_H_
