// Stable matchings of a market whose preferences are known.
//
//   const Preferences preferences(market, means);
//   Matching best = DeferredAcceptance(preferences, Side::kPlayers);
//   assert(BlockingPairs(preferences, best).empty());
//
// Deferred acceptance is from Gale and Shapley (1962). Here it is iterative,
// and takes capacities and incomplete lists.

#ifndef ENGINE_STABLE_MATCHING_H_
#define ENGINE_STABLE_MATCHING_H_

#include <vector>

#include "engine/market.h"
#include "engine/preferences.h"

namespace stablemate {

// The stable matching that is best for every agent of the proposing side.
// Each pair is proposed at most once. Scores come unsorted, so each proposal
// also costs a heap operation; lists that are never reached are never sorted.
Matching DeferredAcceptance(const Preferences& preferences, Side proposers);

// The allowed pairs whose player and arm would both rather have each other, in
// order of id. Linear in the number of pairs.
std::vector<PairId> BlockingPairs(const Preferences& preferences,
                                  const Matching& matching);

enum class UnmatchedReason {
  kNoAllowedArm,
  kNoSeats,    // All of the player's arms have capacity 0.
  kOutranked,  // All of them are full of players that they prefer.
};

// Why a stable matching leaves `player` out, given that it does.
UnmatchedReason WhyUnmatched(const Market& market, PlayerId player);

}  // namespace stablemate

#endif  // ENGINE_STABLE_MATCHING_H_
