// Writes a table cell by cell, as CSV or as a workbook.

#ifndef TOOLS_FILES_TABLES_TABLE_WRITER_H_
#define TOOLS_FILES_TABLES_TABLE_WRITER_H_

#include <cstdint>
#include <string_view>

namespace stablemate {

class TableWriter {
 public:
  virtual ~TableWriter() = default;

  // A spreadsheet never runs it as a formula.
  virtual TableWriter& Text(std::string_view text) = 0;
  // Reads back as the same value.
  virtual TableWriter& Number(double value) = 0;
  virtual TableWriter& Integer(int64_t value) = 0;
  virtual TableWriter& Empty() = 0;
  virtual void EndRow() = 0;

  // Where the format can, has a spreadsheet take only the word "missing" or a
  // number in this range, in the column below the header.
  virtual void CheckRewards(int /*column*/, double /*least*/, double /*most*/) {
  }
};

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_TABLE_WRITER_H_
