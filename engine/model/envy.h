// Measures how far a matching is from stable. A player's envy is how much it
// would gain by moving to the best arm that would accept it.

#ifndef ENGINE_MODEL_ENVY_H_
#define ENGINE_MODEL_ENVY_H_

#include <span>
#include <vector>

#include "engine/market/preferences.h"

namespace stablemate {

// By arm: the holder that it likes least, or kNoPair if it has a free seat.
std::vector<PairId> WorstHolders(const Preferences& preferences,
                                 const Matching& matching);

// Whether the pair's arm holds the pair's player already, or would accept it.
inline bool WouldTake(const Preferences& preferences,
                      std::span<const PairId> worst_holders, PairId pair) {
  const PairId worst = worst_holders[preferences.market().arm_of(pair)];
  return preferences.market().has_seat(pair) &&
         (worst == kNoPair || !preferences.ArmPrefers(worst, pair));
}

// The players' mean envy, in the units of the scores. An unmatched player
// counts as having its worst arm.
double MeanEnvy(const Preferences& preferences, const Matching& matching);

}  // namespace stablemate

#endif  // ENGINE_MODEL_ENVY_H_
