// The capacities file: arms with whole numbers, in two columns or in two rows.

#ifndef TOOLS_FILES_LAYOUTS_CAPACITIES_FILE_H_
#define TOOLS_FILES_LAYOUTS_CAPACITIES_FILE_H_

#include "absl/status/statusor.h"
#include "tools/files/layouts/market_draft.h"
#include "tools/files/layouts/reading_options.h"
#include "tools/files/layouts/remarks.h"
#include "tools/files/tables/table.h"

namespace stablemate {

absl::StatusOr<Table> OpenCapacities(TextFile file, const ReadingHints& hints);

// Sets the capacities of the arms that the table names, with a warning where
// the market file says otherwise. An unknown arm is an error, and so are two
// different capacities for one arm.
absl::Status ReadCapacities(Table& table, const ReadingHints& hints,
                            MarketDraft& draft, Remarks& remarks);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_CAPACITIES_FILE_H_
