// Whether a file's numbers are ranks, where lower is better, or scores.

#ifndef TOOLS_FILES_LAYOUTS_DIRECTION_H_
#define TOOLS_FILES_LAYOUTS_DIRECTION_H_

#include <vector>

#include "engine/base/message.h"
#include "tools/files/layouts/layout.h"
#include "tools/files/layouts/pair_file.h"

namespace stablemate {

// Whether nearly all players or arms of `side` number their partners 1, 2, 3,
// and so on. A few ties, gaps and zeros are allowed.
bool LooksLikeRanks(const PairFile& file, Side side);

// Decides by the user's options first, then by the headings, and then by the
// numbers. If both directions are still possible, it takes the one that release
// 0.1.0 took, and adds a message to `doubts`.
bool LowerIsBetter(const PairFile& file, const Layout& layout,
                   const PairRules& rules, const ReadingHints& hints,
                   std::vector<Message>& doubts);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_DIRECTION_H_
