// A RowSplitter cuts CSV text into rows of cells with libcsv, and keeps each
// row's line number.

#ifndef TOOLS_FILES_TABLES_ROW_SPLITTER_H_
#define TOOLS_FILES_TABLES_ROW_SPLITTER_H_

#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "tools/files/tables/place.h"
#include "tools/files/tables/row.h"

struct csv_parser;  // NOLINT(readability-identifier-naming)

namespace stablemate {

class RowSplitter {
 public:
  RowSplitter(std::string file, char delimiter);

  // Consumes `text` up to the end of the next row that is not empty. False if
  // the text ran out first: then pass more, or call Finish.
  absl::StatusOr<bool> Split(std::string_view& text);
  // Ends the text. True if that completes a row.
  absl::StatusOr<bool> Finish();

  const Row& row() const { return row_; }

 private:
  static void OnCell(void* data, size_t size, void* self);
  static void OnRowEnd(int terminator, void* self);
  absl::Status Feed(std::string_view piece);
  // Takes a whole line that has no quote, for which libcsv is not needed.
  bool TakePlainLine(std::string_view& text);
  void StartRow();

  std::string file_;
  char delimiter_;
  std::shared_ptr<csv_parser> parser_;
  LineCounter lines_;
  Row row_;
  bool cell_quoted_ = false;
  bool row_ended_ = false;
};

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_ROW_SPLITTER_H_
