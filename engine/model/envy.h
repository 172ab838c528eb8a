// Which arms would take a player, and what it would gain from the best of them.

#ifndef ENGINE_MODEL_ENVY_H_
#define ENGINE_MODEL_ENVY_H_

#include <span>
#include <vector>

#include "engine/market/preferences.h"

namespace stablemate {

// By arm: the holder that it likes least, or kNoPair if it has a free seat.
std::vector<PairId> WorstHolders(const Preferences& preferences,
                                 const Matching& matching);

// Whether the pair's arm holds its player, or would rather do so.
inline bool WouldTake(const Preferences& preferences,
                      std::span<const PairId> worst_holders, PairId pair) {
  const PairId worst = worst_holders[preferences.market().arm_of(pair)];
  return preferences.market().has_seat(pair) &&
         (worst == kNoPair || !preferences.ArmPrefers(worst, pair));
}

// The players' mean gain, in the units of the scores. An unmatched player
// counts as having its worst arm.
double MeanEnvy(const Preferences& preferences, const Matching& matching);

}  // namespace stablemate

#endif  // ENGINE_MODEL_ENVY_H_
