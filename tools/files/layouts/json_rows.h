// JSON of the shapes that scripts keep preferences in, as a table.

#ifndef TOOLS_FILES_LAYOUTS_JSON_ROWS_H_
#define TOOLS_FILES_LAYOUTS_JSON_ROWS_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "engine/base/ids.h"
#include "tools/files/tables/table.h"
#include "tools/files/tables/text_file.h"

namespace stablemate {

// Whether a file that starts with `text` is JSON rather than a table.
bool LooksLikeJson(std::string_view text);

// Takes a dictionary, by the names of `owner`, of lists, of dictionaries of
// numbers, of records, or of single values, which go under `scalar_heading`;
// and a list of records or of rows. A record is an object with at most one list
// in it. `key` chooses among several of these in one file.
absl::StatusOr<Table> JsonTable(TextFile& file, Side owner,
                                const std::string& key,
                                const char* scalar_heading);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_JSON_ROWS_H_
