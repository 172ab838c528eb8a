// One row of a table, and the interface of whatever yields rows.

#ifndef TOOLS_FILES_TABLES_ROW_H_
#define TOOLS_FILES_TABLES_ROW_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace stablemate {

inline constexpr int kMaxCellBytes = 1 << 20;
inline constexpr int kMaxRowBytes = 1 << 25;
inline constexpr int kMaxRowCells = 1 << 19;

class Row {
 public:
  // Empties the row.
  void Start(int64_t line);
  // Only a cell in quotes keeps the spaces around it.
  void Add(std::string_view cell, bool quoted = false);

  // The line on which the row starts.
  int64_t line() const { return line_; }
  // Later than line() if a cell holds a line break.
  int64_t last_line() const { return last_line_; }
  void set_last_line(int64_t line) { last_line_ = line; }

  // The number of cells, up to the last one that is not empty.
  int size() const { return size_; }
  // A cell's text, which is empty if the row has no such column.
  std::string_view operator[](int column) const {
    if (column < 0 || column >= size_) return {};
    const uint32_t start = column == 0 ? 0 : ends_[column - 1];
    return {text_.data() + start, ends_[column] - start};
  }
  // How many cells are not empty, and how many were added.
  int filled() const { return filled_; }
  int added() const { return static_cast<int>(ends_.size()); }
  size_t bytes() const { return text_.size(); }

  bool SameCells(const Row& other) const;

 private:
  std::string text_;
  std::vector<uint32_t> ends_;
  int64_t line_ = 1;
  int64_t last_line_ = 1;
  int size_ = 0;
  int filled_ = 0;
};

class RowSource {
 public:
  virtual ~RowSource() = default;

  // The next row that is not empty, valid until the next call. Null at the end.
  virtual absl::StatusOr<const Row*> Next() = 0;
};

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_ROW_H_
