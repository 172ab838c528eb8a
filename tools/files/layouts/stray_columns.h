// Columns that a layout leaves out, but that may belong to it.

#ifndef TOOLS_FILES_LAYOUTS_STRAY_COLUMNS_H_
#define TOOLS_FILES_LAYOUTS_STRAY_COLUMNS_H_

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "engine/base/message.h"
#include "tools/files/layouts/columns.h"
#include "tools/files/layouts/layout.h"

namespace stablemate {

// The names that stand in some columns of a table's first rows.
class NamesInColumns {
 public:
  NamesInColumns(const Table& table, const Columns& columns,
                 const std::vector<int>& cells);

  void Add(int column);
  bool Has(std::string_view name) const {
    return !name.empty() && names_.contains(name);
  }
  // Whether the column could hold more of each row's list: a good part of its
  // names are among these, and no row has one twice.
  bool Continues(int column) const;

 private:
  std::span<const Row> rows_;
  std::vector<int> cells_;
  absl::flat_hash_set<std::string_view> names_;
};

// Appends a doubt for a column that may hold more choices, and if
// `needs_seats`, for one that may hold the arms' capacities.
void DoubtStrayColumns(Table& table, const Layout& layout,
                       const ReadingHints& hints, bool needs_seats,
                       std::vector<Message>& doubts);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_STRAY_COLUMNS_H_
