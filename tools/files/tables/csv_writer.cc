#include "tools/files/tables/csv_writer.h"

#include <csv.h>

#include <string>

#include "engine/base/quote.h"
#include "tools/files/tables/cell_text.h"

namespace stablemate {

CsvWriter& CsvWriter::Text(std::string_view text) {
  std::string cell(text);
  if (NeedsGuard(text)) cell.insert(cell.begin(), kFormulaGuard);
  // Other delimiters too: a spreadsheet that splits on them would start a new
  // cell, perhaps a formula, in the middle of the text.
  if (cell.find_first_of(",;\t|\"\r\n") == cell.npos &&
      TrimBlanks(cell).size() == cell.size()) {
    return Cell(cell);
  }
  std::string quoted(2 * cell.size() + 2, '\0');
  quoted.resize(
      csv_write(quoted.data(), quoted.size(), cell.data(), cell.size()));
  return Cell(quoted);
}

CsvWriter& CsvWriter::Number(double value) { return Cell(AllDigits(value)); }

CsvWriter& CsvWriter::Integer(int64_t value) {
  return Cell(std::to_string(value));
}

CsvWriter& CsvWriter::Empty() { return Cell(""); }

void CsvWriter::EndRow() {
  out_ << '\n';
  row_started_ = false;
}

CsvWriter& CsvWriter::Cell(std::string_view written) {
  if (row_started_) out_ << ',';
  out_ << written;
  row_started_ = true;
  return *this;
}

}  // namespace stablemate
