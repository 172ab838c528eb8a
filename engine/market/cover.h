// The minimum matching cover: the fewest matchings that hold given pairs.
//
//   for (const auto& matching : MinimumCover(market, pairs, counts))
//     CarryOut(matching);
//
// By König's theorem a bipartite graph's edges can be coloured with as many
// colours as its largest degree, and each colour is a matching. An arm with
// several seats is split into that many vertices. Memory is linear in the
// number of edges, whatever the degrees. Time is O(edges * vertices) at worst,
// and close to linear on markets that were not built to be hard.

#ifndef ENGINE_MARKET_COVER_H_
#define ENGINE_MARKET_COVER_H_

#include <cstdint>
#include <span>
#include <vector>

#include "engine/market/market.h"

namespace stablemate {

// Matchings, each a list of pairs in ascending order.
using Cover = std::vector<std::vector<PairId>>;

// In both functions `pairs` are ascending and have seats, and pairs[i] is to
// occur counts[i] times.

// max(player degree, ceil(arm degree / capacity)) over all players and arms.
int64_t CoverSize(const Market& market, std::span<const PairId> pairs,
                  std::span<const int32_t> counts);

// Exactly CoverSize() matchings. The same input gives the same cover.
Cover MinimumCover(const Market& market, std::span<const PairId> pairs,
                   std::span<const int32_t> counts);

// Converts one matching of a cover from a list of pairs to a list by player.
Matching ByPlayer(const Market& market, std::span<const PairId> pairs);

}  // namespace stablemate

#endif  // ENGINE_MARKET_COVER_H_
