// Functions for updating a study's market while the study runs. Players and
// arms are identified by name. Each keeps its index forever, and new ones get
// the next indices, because oracles refer to them by index.

#ifndef ENGINE_MARKET_MARKET_CHANGE_H_
#define ENGINE_MARKET_MARKET_CHANGE_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/base/message.h"
#include "engine/market/market.h"

namespace stablemate {

// Returns the market `now`, renumbered so that every agent of `before` keeps
// its index. Agents and pairs that only `before` has are included as former
// ones. The prior of `before` is kept unless `now` has a prior.
//
// Returns InvalidArgument if no pair has a seat or the markets share no name,
// and ResourceExhausted if the result would exceed a market's limits.
absl::StatusOr<Market> ChangedMarket(const Market& before, const Market& now);

// In the two functions below, `after` comes from ChangedMarket(before, ...).

// Each pair's id in `after`, by its id in `before`. Ascending.
std::vector<PairId> NewPairIds(const Market& before, const Market& after);

// The start of a list of differences that may be very long.
struct DifferenceList {
  std::vector<Message> first;
  int64_t count = 0;  // Of all the differences, including those in `first`.
};

// Counts the differences, and describes the first `most` of them. Without
// `ranked`, the order of an arm's players is no difference. The codes and their
// values are:
//
//   player_joined, player_left, player_returned   player
//   arm_joined, arm_left, arm_returned            arm
//   seats_changed                                 arm, before, after
//   ranking_changed                               arm
//   pair_allowed, pair_disallowed                 player, arm
//   prior_changed
DifferenceList MarketDifferences(const Market& before, const Market& after,
                                 bool ranked, int64_t most);

}  // namespace stablemate

#endif  // ENGINE_MARKET_MARKET_CHANGE_H_
