// The sheet that `study ask` writes and `study tell` reads, one trial a row:
//
//   study,batch,matching,player,arm,trial,key,reward[,arm_reward]
//
// Each row is complete in itself, so a sheet may be sorted, split and sent back
// in parts. The key identifies the row's trial even if a spreadsheet has
// changed the names. Sheets without keys are read too.

#ifndef TOOLS_FILES_SHEETS_FEEDBACK_SHEET_H_
#define TOOLS_FILES_SHEETS_FEEDBACK_SHEET_H_

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "stablemate/v1/trials.pb.h"
#include "tools/files/layouts/remarks.h"
#include "tools/files/tables/table_writer.h"
#include "tools/files/tables/text_file.h"

namespace stablemate {

// Writes the trials of `parts` with their rewards empty, and returns the number
// of matchings.
int64_t WriteSheet(const v1::Description& study,
                   std::span<const v1::Batch> parts, TableWriter& table);

// A row that has a reward, or the word "missing".
struct SheetRow {
  int64_t batch = 0;
  int32_t player = 0;
  int32_t arm = 0;
  int64_t trial = 0;
  bool missing = false;
  double reward = 0;
  double arm_reward = 0;
  int64_t line = 0;
};

struct Sheet {
  std::string name;            // For messages.
  std::vector<SheetRow> rows;  // In order of batch.
  int64_t blank_rows = 0;      // Not answered yet.
  // Whether the file has columns or sheets that WriteSheet() does not write.
  bool has_other_content = false;
};

struct SheetOptions {
  const Uploads* uploads = nullptr;  // If set, the path names one of these.
  std::string sheet;                 // Of a workbook.
  bool na_is_empty = false;          // Otherwise NA says "missing".
  // Gives the open batch. It is called only for a sheet without keys, in which
  // a spreadsheet may have turned one name into another.
  std::function<absl::StatusOr<std::vector<v1::Batch>>()> ask;
};

// InvalidArgument, with the line, for a row that cannot be of this study.
absl::StatusOr<Sheet> ReadSheet(const std::string& path,
                                const v1::Description& study,
                                const SheetOptions& options, Remarks& remarks);

// InvalidArgument if the file at `path` is a sheet of any study. It may hold
// rewards that were never sent, so it must not be overwritten.
absl::Status CheckNotASheet(const std::string& path);

// `rows` are all of one batch.
v1::Report ToReport(std::span<const SheetRow> rows, bool two_sided);

}  // namespace stablemate

#endif  // TOOLS_FILES_SHEETS_FEEDBACK_SHEET_H_
