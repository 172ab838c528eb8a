// The market layout `arm[,capacity],choice 1,choice 2,...`.

#ifndef TOOLS_CLI_TABLES_RANKING_LISTS_H_
#define TOOLS_CLI_TABLES_RANKING_LISTS_H_

#include "absl/status/statusor.h"
#include "tools/cli/tables/market_draft.h"
#include "tools/cli/tables/table_reader.h"

namespace stablemate {

bool HasChoiceColumn(const TableReader& table);

absl::StatusOr<MarketDraft> ReadRankingLists(TableReader& table);

}  // namespace stablemate

#endif  // TOOLS_CLI_TABLES_RANKING_LISTS_H_
