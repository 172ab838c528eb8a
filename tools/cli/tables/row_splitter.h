// Cuts text into rows of cells with libcsv, keeping each row's line number.

#ifndef TOOLS_CLI_TABLES_ROW_SPLITTER_H_
#define TOOLS_CLI_TABLES_ROW_SPLITTER_H_

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "tools/cli/tables/place.h"

struct csv_parser;

namespace stablemate {

inline constexpr int kMaxCellBytes = 1 << 20;
inline constexpr int kMaxRowBytes = 1 << 25;
inline constexpr int kMaxRowCells = 1 << 19;

class Row {
 public:
  // The line on which the row starts.
  int64_t line() const { return line_; }
  // Up to the last cell that is not empty.
  int size() const { return size_; }
  // Empty beyond size(). Only a cell in quotes keeps the spaces around it.
  std::string_view operator[](int column) const {
    if (column >= size_) return {};
    const uint32_t start = column == 0 ? 0 : ends_[column - 1];
    return {text_.data() + start, ends_[column] - start};
  }
  // How many cells are not empty.
  int filled() const { return filled_; }
  bool SameCells(const Row& other) const;

 private:
  friend class RowSplitter;

  std::string text_;
  std::vector<uint32_t> ends_;
  int64_t line_ = 1;
  int size_ = 0;
  int filled_ = 0;
};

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

#endif  // TOOLS_CLI_TABLES_ROW_SPLITTER_H_
