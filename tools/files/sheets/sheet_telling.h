// Sends the rewards of a filled-in sheet to its study.

#ifndef TOOLS_FILES_SHEETS_SHEET_TELLING_H_
#define TOOLS_FILES_SHEETS_SHEET_TELLING_H_

#include <span>
#include <string>
#include <vector>

#include "tools/client/study_client.h"
#include "tools/files/sheets/feedback_sheet.h"

namespace stablemate {

// The unanswered trials of the study's open batch.
absl::StatusOr<std::vector<v1::Batch>> OpenBatch(const StudyClient& client);

// Calls ReadSheet(), and fetches the open batch from `client` if that needs it.
absl::StatusOr<Sheet> ReadSheetOf(const StudyClient& client,
                                  const v1::Description& study,
                                  const std::string& path, SheetOptions options,
                                  Remarks& remarks);

// How many of `rows` the study does not have yet. It changes nothing.
absl::StatusOr<int64_t> CountNew(const StudyClient& client,
                                 std::span<const SheetRow> rows, bool two_sided,
                                 bool correct);

struct SheetMode {
  bool correct = false;
  bool keep_first = false;
  bool dry_run = false;
};

struct ToldSheet {
  std::string summary;  // One sentence.
  v1::Progress progress;
};

// Sends all of the sheet's rewards, and passes each resulting change to
// `visit`. If the study refuses any row, nothing is stored, and the error has
// that row's line.
absl::StatusOr<ToldSheet> TellSheet(
    const StudyClient& client, const v1::Study& study, const Sheet& sheet,
    SheetMode mode, const StudyClient::Visitor<v1::Change>& visit);

}  // namespace stablemate

#endif  // TOOLS_FILES_SHEETS_SHEET_TELLING_H_
