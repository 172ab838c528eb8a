// Reads the market that a study is to change to.

#ifndef TOOLS_FILES_LAYOUTS_CHANGED_MARKET_H_
#define TOOLS_FILES_LAYOUTS_CHANGED_MARKET_H_

#include "stablemate/v1/trials.pb.h"
#include "tools/files/layouts/inputs.h"

namespace stablemate {

// Reads the files, and spells each name as the study does. A name that a
// spreadsheet has changed, such as 7.0 for 7, is then not taken for a newcomer.
absl::StatusOr<Market> ReadChangedMarket(const v1::Description& study,
                                         InputFiles files, Remarks& remarks);

// The study's players and arms, for `InputFiles::known`.
NameSets NamesOf(const v1::Description& study);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_CHANGED_MARKET_H_
