// PrefLib's files of orders (.soc, .soi, .toc and .toi), as a table.
//
// A line such as `2: 3,{1,4}` says that two voters rank alternative 3 first,
// and then 1 and 4 alike. The older form has `2,3,{1,4}`, below a numbered list
// of the alternatives. Voters have no names, so they are numbered from 1.

#ifndef TOOLS_FILES_LAYOUTS_PREFLIB_ROWS_H_
#define TOOLS_FILES_LAYOUTS_PREFLIB_ROWS_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "engine/base/ids.h"
#include "tools/files/tables/table.h"
#include "tools/files/tables/text_file.h"

namespace stablemate {

bool LooksLikePrefLib(const TextFile& file);

// Pair rows with ranks, in which an alternative has both its name and its
// number.
absl::StatusOr<Table> PrefLibTable(TextFile& file, Side voters);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_PREFLIB_ROWS_H_
