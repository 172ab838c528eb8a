// One way to read a table of preferences: where its names and numbers are.

#ifndef TOOLS_FILES_LAYOUTS_LAYOUT_H_
#define TOOLS_FILES_LAYOUTS_LAYOUT_H_

#include <string>
#include <vector>

#include "engine/base/ids.h"
#include "tools/files/layouts/headings.h"
#include "tools/files/layouts/reading_options.h"
#include "tools/files/tables/table_reader.h"

namespace stablemate {

// The purpose for which a file is given.
enum class Role { kMarket, kChoices, kMeans, kPrior, kLog };

// The side whose preferences a file in this role holds.
inline Side OwnerOf(Role role) {
  return role == Role::kMarket ? Side::kArms : Side::kPlayers;
}

inline constexpr int kNoColumn = -1;

struct Layout {
  bool has_lists() const {
    return shape == Shape::kLists || shape == Shape::kColumnLists;
  }
  bool is_matrix() const {
    return shape == Shape::kMatrix || shape == Shape::kArmsDown;
  }
  // The side that `name` holds, in a matrix or in lists along rows.
  Side RowSide(Role role) const {
    return shape == Shape::kMatrix     ? Side::kPlayers
           : shape == Shape::kArmsDown ? Side::kArms
                                       : OwnerOf(role);
  }

  Shape shape = Shape::kPairs;
  TableStart start;

  // The columns of a table with one pair in each row.
  int player = kNoColumn;
  int arm = kNoColumn;
  int value = kNoColumn;
  int arm_value = kNoColumn;

  // The columns of a matrix or of lists. If there is no `name` column, or no
  // header, the rows or columns are numbered from `first_number`. In lists that
  // run down columns, the `name` column holds labels.
  int name = kNoColumn;
  std::vector<int> cells;  // A list's are best first.
  int first_number = 1;
  bool runs_on = false;  // A list may go on beyond the header.
  char separator = 0;    // Of a list in one cell.
  bool colon = false;    // The name's cell is `name: first choice`.
  size_t common_start =
      0;  // Bytes that all headings share, and that are no name.

  int capacity = kNoColumn;
  Measure measure = Measure::kNone;
  bool worded_numbers = false;  // Cells such as "2nd" are numbers.
  // Whether the numbers have a heading of their own. If they were ranks, that
  // heading would probably say so.
  bool headed_numbers = false;
  bool names_other_side = false;  // The heading of `name` does.
  // Words such as NA or "seats" that are names in this file.
  std::vector<std::string> real_names;
  // Whether release 0.1.0 read such a file in this way.
  bool released = false;
};

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_LAYOUT_H_
