// The API's Market message, as JSON.

#ifndef TOOLS_TABLES_JSON_MARKET_H_
#define TOOLS_TABLES_JSON_MARKET_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "tools/tables/market_draft.h"
#include "tools/tables/text_file.h"

namespace stablemate {

// Whether a file that starts with `text` is JSON rather than a table.
bool LooksLikeJson(std::string_view text);

absl::StatusOr<MarketDraft> ReadJsonMarket(TextFile& file);

}  // namespace stablemate

#endif  // TOOLS_TABLES_JSON_MARKET_H_
