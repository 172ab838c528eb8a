// Finds a table's delimiter and its header row, below any title.

#ifndef TOOLS_CLI_TABLES_HEADER_SEARCH_H_
#define TOOLS_CLI_TABLES_HEADER_SEARCH_H_

#include <span>
#include <string_view>

#include "absl/status/statusor.h"
#include "tools/cli/tables/row_splitter.h"
#include "tools/cli/tables/text_file.h"

namespace stablemate {

struct TableStart {
  char delimiter = ',';
  Row header;
  // The table may be set off from the left edge by empty columns.
  int first_column = 0;
  // Whether a Markdown code fence opens above the header.
  bool fenced = false;
};

// The header is the first row with two or more of `known_columns` or, if
// there is none, the first row that is as wide as the rows below it.
// Looks at the first 100 rows, and discards nothing of `file`. Warns if a row
// above the header has several cells, for it may be more than a title.
absl::StatusOr<TableStart> FindHeader(
    TextFile& file, std::span<const std::string_view> known_columns);

}  // namespace stablemate

#endif  // TOOLS_CLI_TABLES_HEADER_SEARCH_H_
