// Reads a market file in whichever layout it has.

#ifndef TOOLS_CLI_TABLES_MARKET_FILE_H_
#define TOOLS_CLI_TABLES_MARKET_FILE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "tools/cli/tables/market_draft.h"

namespace stablemate {

// The result has at least one pair.
absl::StatusOr<MarketDraft> ReadMarketFile(const std::string& path,
                                           bool two_sided,
                                           std::vector<std::string>& warnings);

}  // namespace stablemate

#endif  // TOOLS_CLI_TABLES_MARKET_FILE_H_
