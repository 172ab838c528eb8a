// The API's Market message, as JSON.

#ifndef TOOLS_CLI_TABLES_JSON_MARKET_H_
#define TOOLS_CLI_TABLES_JSON_MARKET_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "tools/cli/tables/market_draft.h"
#include "tools/cli/tables/text_file.h"

namespace stablemate {

// Whether a file that starts with `text` is JSON rather than a table.
bool LooksLikeJson(std::string_view text);

absl::StatusOr<MarketDraft> ReadJsonMarket(TextFile& file);

}  // namespace stablemate

#endif  // TOOLS_CLI_TABLES_JSON_MARKET_H_
