// The capacities file: arms with whole numbers, in two columns or in two rows.

#ifndef TOOLS_CLI_INPUTS_CAPACITIES_FILE_H_
#define TOOLS_CLI_INPUTS_CAPACITIES_FILE_H_

#include "absl/status/statusor.h"
#include "tools/cli/inputs/market_draft.h"
#include "tools/cli/inputs/reading_flags.h"
#include "tools/cli/inputs/remarks.h"
#include "tools/cli/tables/table.h"

namespace stablemate {

absl::StatusOr<Table> OpenCapacities(TextFile file, const ReadingHints& hints);

// Sets the capacities of the arms that the table names, with a warning where
// the market file says otherwise. An unknown arm is an error, and so are two
// different capacities for one arm.
absl::Status ReadCapacities(Table& table, const ReadingHints& hints,
                            MarketDraft& draft, Remarks& remarks);

}  // namespace stablemate

#endif  // TOOLS_CLI_INPUTS_CAPACITIES_FILE_H_
