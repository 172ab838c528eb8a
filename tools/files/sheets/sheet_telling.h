// Gives a filled-in sheet to its study.

#ifndef TOOLS_FILES_SHEETS_SHEET_TELLING_H_
#define TOOLS_FILES_SHEETS_SHEET_TELLING_H_

#include <span>
#include <string>
#include <vector>

#include "tools/client/study_client.h"
#include "tools/files/sheets/feedback_sheet.h"

namespace stablemate {

// The unanswered trials.
absl::StatusOr<std::vector<v1::Batch>> OpenBatch(const StudyClient& client);

// ReadSheet, which asks `client` for the open batch if it needs that.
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

// If the study refuses a row, the error has its line, and none is taken.
absl::StatusOr<ToldSheet> TellSheet(
    const StudyClient& client, const v1::Study& study, const Sheet& sheet,
    SheetMode mode, const StudyClient::Visitor<v1::Change>& visit);

}  // namespace stablemate

#endif  // TOOLS_FILES_SHEETS_SHEET_TELLING_H_
