// Reads a prior: the players' ranks or ranking lists, or predicted means.

#ifndef TOOLS_CLI_TABLES_PRIOR_FILE_H_
#define TOOLS_CLI_TABLES_PRIOR_FILE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/market.h"

namespace stablemate {

// `market` with that prior. It warns of names that the market lacks, and leaves
// out pairs that it does not allow. InvalidArgument if that leaves nothing.
absl::StatusOr<Market> WithPrior(const Market& market, const std::string& path,
                                 bool two_sided,
                                 std::vector<std::string>& warnings);

}  // namespace stablemate

#endif  // TOOLS_CLI_TABLES_PRIOR_FILE_H_
