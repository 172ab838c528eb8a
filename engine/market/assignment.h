// BestAssignment() solves the assignment problem with capacities. Among the
// matchings that place the most players, it finds one with the greatest total
// value.
//
// Players enter one at a time along shortest augmenting paths, as in the
// Hungarian method, with an arm's seats as one vertex. Time is O(players *
// pairs * log arms) at worst, and far less while most players find a free seat
// nearby.

#ifndef ENGINE_MARKET_ASSIGNMENT_H_
#define ENGINE_MARKET_ASSIGNMENT_H_

#include <span>

#include "engine/market/market.h"

namespace stablemate {

// `values` is by pair, and finite. Only pairs that have a seat are used.
Matching BestAssignment(const Market& market, std::span<const double> values);

}  // namespace stablemate

#endif  // ENGINE_MARKET_ASSIGNMENT_H_
