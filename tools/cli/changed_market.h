// Reads the market that a study is to change to.

#ifndef TOOLS_CLI_CHANGED_MARKET_H_
#define TOOLS_CLI_CHANGED_MARKET_H_

#include "stablemate/v1/trials.pb.h"
#include "tools/cli/inputs/inputs.h"

namespace stablemate {

// In the study's spelling, so that a spreadsheet's changes make no newcomer.
absl::StatusOr<Market> ReadChangedMarket(const v1::Description& study,
                                         InputFiles files, Remarks& remarks);

}  // namespace stablemate

#endif  // TOOLS_CLI_CHANGED_MARKET_H_
