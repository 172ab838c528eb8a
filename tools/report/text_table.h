// Aligned columns and wrapped lines for a terminal.

#ifndef TOOLS_REPORT_TEXT_TABLE_H_
#define TOOLS_REPORT_TEXT_TABLE_H_

#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

namespace stablemate {

// Prints a line. If standard output is a terminal that is too narrow for it, it
// is broken between words, and goes on at the column `indent`.
void PrintWrapped(const std::string& line, std::ostream& out, int indent = 0);

class TextTable {
 public:
  struct Column {
    std::string title;
    bool right_aligned = false;
  };

  explicit TextTable(std::vector<Column> columns);

  // Cells are made printable, so a name cannot move the cursor.
  void AddRow(std::vector<std::string> cells);
  // Leaves out columns in which every cell is empty, and wraps the last one.
  void Print(std::ostream& out) const;

 private:
  std::vector<Column> columns_;
  std::vector<std::vector<std::string>> rows_;  // The titles first.
};

}  // namespace stablemate

#endif  // TOOLS_REPORT_TEXT_TABLE_H_
