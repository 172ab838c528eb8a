// Turns the pairs of a market file into the arms' rankings.

#ifndef TOOLS_CLI_INPUTS_MARKET_FILE_H_
#define TOOLS_CLI_INPUTS_MARKET_FILE_H_

#include <string>
#include <vector>

#include "tools/cli/inputs/market_draft.h"
#include "tools/cli/inputs/pair_file.h"

namespace stablemate {

// Equal scores keep file order, with a warning unless the order is not used.
MarketDraft RankPlayers(PairFile file, bool two_sided,
                        std::vector<std::string>& warnings);

}  // namespace stablemate

#endif  // TOOLS_CLI_INPUTS_MARKET_FILE_H_
