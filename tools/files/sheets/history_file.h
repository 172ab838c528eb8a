// Reads a history: the columns of a replay file, or of an export.

#ifndef TOOLS_FILES_SHEETS_HISTORY_FILE_H_
#define TOOLS_FILES_SHEETS_HISTORY_FILE_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/algorithm/settings.h"
#include "stablemate/v1/trials.pb.h"
#include "tools/files/layouts/inputs.h"

namespace stablemate {

struct HistoryFile {
  // If `status` is a study's refusal of one pair of this history, adds the file
  // and the pair's first line to it. Any other status is returned as it is.
  absl::Status Locate(const absl::Status& status) const;

  v1::History history;  // With an entry for each pair, spelled as in the study.
  std::string file;     // As messages call it.
  std::string sheet_of;  // The id of a study, if the file is one of its sheets.
  std::vector<int64_t> first_lines;  // By entry.
};

struct HistorySource {
  std::string path;
  std::string name;  // Of the history set. If empty, the file's name is used.
  // Whether to leave out the rows of unknown players and arms, and not fail.
  bool skip_unknown = false;
};

// Reads the history of a study with these players, arms and settings. Only the
// reading options and the uploads of `files` are used.
absl::StatusOr<HistoryFile> ReadHistory(const HistorySource& source,
                                        std::vector<std::string> players,
                                        std::vector<std::string> arms,
                                        const Settings& settings,
                                        InputFiles files, Remarks& remarks);

}  // namespace stablemate

#endif  // TOOLS_FILES_SHEETS_HISTORY_FILE_H_
