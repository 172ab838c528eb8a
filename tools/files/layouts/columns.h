// Describes each column of a table: its heading, the role that the user gave
// it, and what kinds of cells its first rows hold.

#ifndef TOOLS_FILES_LAYOUTS_COLUMNS_H_
#define TOOLS_FILES_LAYOUTS_COLUMNS_H_

#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "tools/files/layouts/headings.h"
#include "tools/files/layouts/reading_options.h"
#include "tools/files/tables/table_reader.h"

namespace stablemate {

struct Column : Heading {
  bool is_numeric() const { return numbers > 0 && texts == 0; }
  bool is_empty() const { return numbers + texts == 0; }

  std::string_view text;  // The heading.
  bool flagged = false;   // The user gave it its role.
  int numbers = 0;
  int worded =
      0;  // Numbers such as "2nd"; counted again as numbers or as texts.
  int fractions = 0;
  int texts = 0;  // Not counting words such as NA.
  // Whether it holds 0, 1, 2, ... or 1, 2, 3, ..., as pandas and R write.
  bool counts_rows = false;
};

struct Columns {
  int size() const { return static_cast<int>(all.size()); }
  const Column& operator[](int column) const { return all[column]; }
  // The columns for which `is_wanted` holds, from the left.
  std::vector<int> Where(const auto& is_wanted) const {
    std::vector<int> found;
    for (int i = 0; i < size(); ++i) {
      if (is_wanted(all[i])) found.push_back(i);
    }
    return found;
  }
  std::vector<int> WithRole(std::string_view role) const {
    return Where([role](const Column& column) { return column.role == role; });
  }
  // The first with that role, or -1.
  int Find(std::string_view role) const {
    const std::vector<int> found = WithRole(role);
    return found.empty() ? -1 : found[0];
  }
  // The column of the arms' capacities, or -1.
  int FindCapacity() const;

  TableStart start;
  std::vector<Column> all;
  int first = 0;                // The table may be set off from the left edge.
  bool worded_numbers = false;  // Whether those count as numbers.
  // The roles that no column has, according to the user.
  std::vector<std::string> absent;
};

// Describes the table's columns. InvalidArgument if `hints` name a column for
// this file that it does not have. If `numbers_apply` is false, a hint that
// gives a column by its number is used only if it was given for this one file.
absl::StatusOr<Columns> ProfileColumns(Table& table, TableStart start,
                                       const ReadingHints& hints,
                                       bool numbers_apply);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_COLUMNS_H_
