// Brings a market and a source of rewards to the same names and pairs.

#ifndef TOOLS_FILES_LAYOUTS_SHARED_PAIRS_H_
#define TOOLS_FILES_LAYOUTS_SHARED_PAIRS_H_

#include <vector>

#include "absl/status/status.h"
#include "engine/base/message.h"
#include "tools/files/layouts/market_draft.h"
#include "tools/files/layouts/source_file.h"

namespace stablemate {

// Appends the source's other players and arms to `draft` in natural order,
// spells the source's names as `draft` does, and drops from the rankings what
// the source lacks. One warning covers the pairs that only one file has; it is
// an error if they share none. A draft with no arm takes every pair.
absl::Status KeepSharedPairs(MarketDraft& draft, SourceFile& source,
                             std::vector<Message>& warnings);

// Warns if two matrices have an identical column. That may be a fact about the
// players, such as their year, and not an arm. It is slow, so call it only for
// small files.
void WarnOfSharedColumn(const PairFile& market, const PairFile& source,
                        std::vector<Message>& warnings);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_SHARED_PAIRS_H_
