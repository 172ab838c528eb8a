// What a workbook's cell would hold if its sheet were saved as CSV.

#ifndef TOOLS_FILES_TABLES_CELL_FORMAT_H_
#define TOOLS_FILES_TABLES_CELL_FORMAT_H_

#include <string>
#include <string_view>

namespace stablemate {

// The parts of a cell's number format that change what the number means.
// Rounding is ignored, so a cell keeps all its digits.
struct CellFormat {
  static CellFormat BuiltIn(int id);
  static CellFormat FromCode(std::string_view code);

  // `stored` is the number as the file has it.
  std::string Show(std::string_view stored, bool dates_from_1904) const;

  bool per_cent = false;
  bool date = false;
  unsigned char least_digits = 0;  // For an id with leading zeros.
};

// Undoes the escapes, such as _x000D_, of the characters that XML cannot hold.
std::string Unescaped(std::string_view text);

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_CELL_FORMAT_H_
