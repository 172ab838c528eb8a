// Gives a market its prior: the players' ranks, or predicted means.

#ifndef TOOLS_FILES_LAYOUTS_PRIOR_FILE_H_
#define TOOLS_FILES_LAYOUTS_PRIOR_FILE_H_

#include <vector>

#include "absl/status/statusor.h"
#include "engine/base/message.h"
#include "engine/market/market.h"
#include "tools/files/layouts/source_file.h"

namespace stablemate {

// `market` with that prior. It warns of names that the market lacks, and leaves
// out pairs that it does not allow. InvalidArgument if that leaves nothing.
absl::StatusOr<Market> WithPrior(const Market& market, const SourceFile& file,
                                 bool two_sided,
                                 std::vector<Message>& warnings);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_PRIOR_FILE_H_
