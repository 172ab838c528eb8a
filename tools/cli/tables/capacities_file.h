// The capacities file: a column of arms and a column of whole numbers.

#ifndef TOOLS_CLI_TABLES_CAPACITIES_FILE_H_
#define TOOLS_CLI_TABLES_CAPACITIES_FILE_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "tools/cli/tables/market_draft.h"

namespace stablemate {

// Sets the capacities of the arms that the file names, with a warning where the
// market file says otherwise. An unknown arm is an error, and so are two
// different capacities for one arm.
absl::Status ReadCapacitiesFile(const std::string& path, MarketDraft& draft,
                                std::vector<std::string>& warnings);

}  // namespace stablemate

#endif  // TOOLS_CLI_TABLES_CAPACITIES_FILE_H_
