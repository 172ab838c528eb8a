// Turns the pairs of a market file into the arms' rankings.

#ifndef TOOLS_FILES_LAYOUTS_MARKET_FILE_H_
#define TOOLS_FILES_LAYOUTS_MARKET_FILE_H_

#include <vector>

#include "engine/base/message.h"
#include "tools/files/layouts/market_draft.h"
#include "tools/files/layouts/pair_file.h"

namespace stablemate {

// Equal scores keep file order, with a warning unless the order is not used.
MarketDraft RankPlayers(PairFile file, bool two_sided,
                        std::vector<Message>& warnings);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_MARKET_FILE_H_
