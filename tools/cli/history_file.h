// Reads a history: the columns of a replay file, or of an export.

#ifndef TOOLS_CLI_HISTORY_FILE_H_
#define TOOLS_CLI_HISTORY_FILE_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/market.h"
#include "engine/settings.h"
#include "stablemate/v1/trials.pb.h"
#include "tools/cli/command.h"
#include "tools/cli/inputs/inputs.h"

namespace stablemate {

struct HistoryFile {
  // Adds the file and the line to an error of a study that names one of its
  // pairs.
  absl::Status Locate(const absl::Status& status) const;

  v1::History history;  // With an entry for each pair, spelled as in the study.
  std::string file;     // As messages call it.
  std::string sheet_of;  // The id of a study, if the file is one of its sheets.
  std::vector<int64_t> first_lines;  // By entry.
};

struct HistoryFlags {
  // Adds --history, which it returns, and --skip-unknown.
  Flag AddTo(const Command& command);
  void AddSkipFlag(const Command& section);

  // Says how the file was read.
  absl::StatusOr<HistoryFile> Read(std::vector<std::string> players,
                                   std::vector<std::string> arms,
                                   const Settings& settings,
                                   const ReadingFlags& reading) const;
  // The same, into `remarks`. `files` has the flags, and any uploads.
  absl::StatusOr<HistoryFile> Read(std::vector<std::string> players,
                                   std::vector<std::string> arms,
                                   const Settings& settings, InputFiles files,
                                   Remarks& remarks) const;
  // The result is empty if no file was given.
  absl::StatusOr<HistoryFile> Read(const Market& market,
                                   const Settings& settings,
                                   const ReadingFlags& reading) const {
    if (path.empty()) return HistoryFile();
    return Read(market.player_names(), market.arm_names(), settings, reading);
  }

  std::string path;
  std::string name;  // The file's, if empty.
  bool skip_unknown = false;
};

}  // namespace stablemate

#endif  // TOOLS_CLI_HISTORY_FILE_H_
