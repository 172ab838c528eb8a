// Writes a table cell by cell, as CSV or as a workbook.

#ifndef TOOLS_FILES_TABLES_TABLE_WRITER_H_
#define TOOLS_FILES_TABLES_TABLE_WRITER_H_

#include <cstdint>
#include <string_view>

namespace stablemate {

class TableWriter {
 public:
  virtual ~TableWriter() = default;

  // Adds a cell of text, which a spreadsheet will never run as a formula.
  virtual TableWriter& Text(std::string_view text) = 0;
  // Adds a number, with enough digits to read back as the same value.
  virtual TableWriter& Number(double value) = 0;
  virtual TableWriter& Integer(int64_t value) = 0;
  virtual TableWriter& Empty() = 0;
  virtual void EndRow() = 0;

  // Asks a spreadsheet program to accept only the word "missing", or a number
  // in this range, in the column's cells below the header. CSV cannot do that.
  virtual void CheckRewards(int /*column*/, double /*least*/, double /*most*/) {
  }
};

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_TABLE_WRITER_H_
