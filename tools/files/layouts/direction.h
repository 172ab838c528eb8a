// Whether a file's numbers are ranks, where lower is better, or scores.

#ifndef TOOLS_FILES_LAYOUTS_DIRECTION_H_
#define TOOLS_FILES_LAYOUTS_DIRECTION_H_

#include <string>
#include <vector>

#include "engine/base/message.h"
#include "tools/files/layouts/layout.h"
#include "tools/files/layouts/pair_file.h"

namespace stablemate {

// Whether nearly all on `side` number their partners 1, 2, 3, ..., allowing for
// a few ties, gaps and zeros.
bool LooksLikeRanks(const PairFile& file, Side side);

// Goes by the flags, then the headings, then the numbers. Where two readings
// remain, it takes the one of release 0.1.0, and appends to `doubts`.
bool LowerIsBetter(const PairFile& file, const Layout& layout,
                   const PairRules& rules, const ReadingHints& hints,
                   std::vector<Message>& doubts);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_DIRECTION_H_
