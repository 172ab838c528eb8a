// Stable matchings of a market whose preferences are known.
//
//   const Preferences preferences(market, means);
//   Matching best = DeferredAcceptance(preferences, Side::kPlayers);
//
// Deferred acceptance is from Gale and Shapley (1962). Here it is iterative,
// and takes capacities and incomplete lists.

#ifndef ENGINE_MARKET_STABLE_MATCHING_H_
#define ENGINE_MARKET_STABLE_MATCHING_H_

#include "engine/market/market.h"
#include "engine/market/preferences.h"

namespace stablemate {

// The stable matching that is best for every agent of the proposing side.
// Each pair is proposed at most once. Scores come unsorted, so each proposal
// also costs a heap operation; lists that are never reached are never sorted.
Matching DeferredAcceptance(const Preferences& preferences, Side proposers);

enum class UnmatchedReason {
  kNoAllowedArm,
  kNoSeats,    // All of the player's arms have capacity 0.
  kOutranked,  // All of them are full of players that they prefer.
};

// Why a stable matching leaves `player` out, given that it does.
UnmatchedReason WhyUnmatched(const Market& market, PlayerId player);

}  // namespace stablemate

#endif  // ENGINE_MARKET_STABLE_MATCHING_H_
