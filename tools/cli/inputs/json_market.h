// The API's Market message, as JSON.

#ifndef TOOLS_CLI_INPUTS_JSON_MARKET_H_
#define TOOLS_CLI_INPUTS_JSON_MARKET_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "tools/cli/inputs/market_draft.h"
#include "tools/cli/inputs/remarks.h"
#include "tools/cli/tables/text_file.h"

namespace stablemate {

// Whether a file that starts with `text` is this message, and not other JSON.
bool LooksLikeMarketMessage(std::string_view text);

absl::StatusOr<MarketDraft> ReadJsonMarket(TextFile& file, Remarks& remarks);

}  // namespace stablemate

#endif  // TOOLS_CLI_INPUTS_JSON_MARKET_H_
