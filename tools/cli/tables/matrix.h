// The layout with players down and arms across, for markets and for means.

#ifndef TOOLS_CLI_TABLES_MATRIX_H_
#define TOOLS_CLI_TABLES_MATRIX_H_

#include <cstdint>
#include <functional>
#include <vector>

#include "absl/status/statusor.h"
#include "tools/cli/tables/name_index.h"
#include "tools/cli/tables/table_reader.h"

namespace stablemate {

// Whether the header is none of the layouts with named columns.
bool IsMatrix(const TableReader& table);

// Fills `players` and `arms`, which start empty, and calls `visit` on each cell
// that is not empty, in file order. A column of text with no number is no arm:
// it is ignored with a warning, and the arms to its right are renumbered when
// the table ends. So `visit` gets a provisional arm, and the result maps each
// provisional arm to its index in `arms`, or to -1.
absl::StatusOr<std::vector<int>> ReadMatrix(
    TableReader& table, NameIndex& players, NameIndex& arms,
    const std::function<absl::Status(int player, int arm, double value)>&
        visit);

// Warns if the last of `names`, each of which heads a row or column of `table`,
// is one that spreadsheets give to totals.
void WarnOfTotals(const TableReader& table, const NameIndex& names,
                  int64_t line);

}  // namespace stablemate

#endif  // TOOLS_CLI_TABLES_MATRIX_H_
