// Finds a table's delimiter and its header row, below any title.
//
// `known_columns` are names that the header may have.

#ifndef TOOLS_FILES_TABLES_HEADER_SEARCH_H_
#define TOOLS_FILES_TABLES_HEADER_SEARCH_H_

#include <optional>
#include <span>
#include <string_view>

#include "absl/status/statusor.h"
#include "tools/files/tables/row.h"
#include "tools/files/tables/text_file.h"

namespace stablemate {

// Looks at the first 100 rows, and discards nothing of `file`.
absl::StatusOr<char> FindDelimiter(
    TextFile& file, std::span<const std::string_view> known_columns);

// Among the first 100 of `rows`, the first with two or more of `known_columns`
// or, if there is none, the first that is as wide as the rows below it. Empty
// if no row has two cells.
std::optional<size_t> FindHeader(
    std::span<const Row> rows, std::span<const std::string_view> known_columns);

// How many cells after the first are numbers. The first is a name, even if it
// looks like a number.
int CountNumbers(const Row& row);

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_HEADER_SEARCH_H_
