// Writes CSV that is safe to open in a spreadsheet, and that TableReader reads
// back unchanged.
//
//   CsvWriter(std::cout).Text("=ann").Number(0.5).EndRow();  // '=ann,0.5

#ifndef TOOLS_FILES_TABLES_CSV_WRITER_H_
#define TOOLS_FILES_TABLES_CSV_WRITER_H_

#include <cstdint>
#include <ostream>
#include <string_view>

#include "tools/files/tables/table_writer.h"

namespace stablemate {

class CsvWriter : public TableWriter {
 public:
  explicit CsvWriter(std::ostream& out) : out_(out) {}

  // Puts an apostrophe before text that a spreadsheet would take for a formula.
  CsvWriter& Text(std::string_view text) override;
  // In the shortest form that reads back as the same value.
  CsvWriter& Number(double value) override;
  CsvWriter& Integer(int64_t value) override;
  CsvWriter& Empty() override;
  void EndRow() override;

 private:
  CsvWriter& Cell(std::string_view written);

  std::ostream& out_;
  bool row_started_ = false;
};

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_CSV_WRITER_H_
