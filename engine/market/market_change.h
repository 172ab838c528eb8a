// How a study's market follows the world. Players and arms are matched by name.
// Each keeps its index for good, and newcomers get the next ones, because
// oracles hold names by index.

#ifndef ENGINE_MARKET_MARKET_CHANGE_H_
#define ENGINE_MARKET_MARKET_CHANGE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/market/market.h"

namespace stablemate {

// The market `now`, with the indices of `before`, and with the agents and pairs
// that only `before` has as former ones. It keeps the prior of `before` unless
// `now` has one. InvalidArgument if no pair has a seat or the two share no
// name, and ResourceExhausted if the two together are beyond the limits.
absl::StatusOr<Market> ChangedMarket(const Market& before, const Market& now);

// In the two functions below, `after` comes from ChangedMarket(before, ...).

// Each pair's id in `after`, by its id in `before`. Ascending.
std::vector<PairId> NewPairIds(const Market& before, const Market& after);

// One sentence for each difference. Without `ranked`, the order of an arm's
// players is no difference.
std::vector<std::string> DescribeChange(const Market& before,
                                        const Market& after, bool ranked);

}  // namespace stablemate

#endif  // ENGINE_MARKET_MARKET_CHANGE_H_
