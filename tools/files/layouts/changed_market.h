// Reads the market that a study is to change to.

#ifndef TOOLS_FILES_LAYOUTS_CHANGED_MARKET_H_
#define TOOLS_FILES_LAYOUTS_CHANGED_MARKET_H_

#include "stablemate/v1/trials.pb.h"
#include "tools/files/layouts/inputs.h"

namespace stablemate {

// In the study's spelling, so that a spreadsheet's changes make no newcomer.
absl::StatusOr<Market> ReadChangedMarket(const v1::Description& study,
                                         InputFiles files, Remarks& remarks);

// The study's players and arms, for `InputFiles::known`.
NameSets NamesOf(const v1::Description& study);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_CHANGED_MARKET_H_
