// The API's Market message, as JSON.

#ifndef TOOLS_FILES_LAYOUTS_JSON_MARKET_H_
#define TOOLS_FILES_LAYOUTS_JSON_MARKET_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "tools/files/layouts/market_draft.h"
#include "tools/files/layouts/remarks.h"
#include "tools/files/tables/text_file.h"

namespace stablemate {

// Whether a file that starts with `text` is this message, and not other JSON.
bool LooksLikeMarketMessage(std::string_view text);

absl::StatusOr<MarketDraft> ReadJsonMarket(TextFile& file, Remarks& remarks);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_JSON_MARKET_H_
