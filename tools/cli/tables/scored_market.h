// The market layouts in which arms give each player a score or a rank.

#ifndef TOOLS_CLI_TABLES_SCORED_MARKET_H_
#define TOOLS_CLI_TABLES_SCORED_MARKET_H_

#include "absl/status/statusor.h"
#include "tools/cli/tables/market_draft.h"
#include "tools/cli/tables/table_reader.h"

namespace stablemate {

// Equal scores keep file order, with a warning. If `two_sided`, the order is
// not used: there is no warning, and pair rows need no score.

// `arm,player,score` or `arm,player,rank`, with an optional `capacity`.
absl::StatusOr<MarketDraft> ReadMarketPairs(TableReader& table, bool two_sided);

absl::StatusOr<MarketDraft> ReadMarketMatrix(TableReader& table,
                                             bool two_sided);

}  // namespace stablemate

#endif  // TOOLS_CLI_TABLES_SCORED_MARKET_H_
