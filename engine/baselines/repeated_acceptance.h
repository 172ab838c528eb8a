// RepeatedAcceptance runs deferred acceptance on scores that change little from
// one round to the next, and reuses its last result when it can.
//
// If the arms' rankings are fixed, whether a matching is the player-optimal
// stable one depends only on which arms each player prefers to its own. While
// those sets stay the same, the last result is still right.

#ifndef ENGINE_BASELINES_REPEATED_ACCEPTANCE_H_
#define ENGINE_BASELINES_REPEATED_ACCEPTANCE_H_

#include <cstdint>
#include <vector>

#include "engine/market/stable_matching.h"

namespace stablemate {

class RepeatedAcceptance {
 public:
  // The market must be the same in every call.
  const Matching& Run(const Preferences& preferences) {
    if (preferences.has_arm_scores() || matching_.empty() ||
        UpdateWants(preferences)) {
      matching_ = DeferredAcceptance(preferences, Side::kPlayers);
      UpdateWants(preferences);
    }
    return matching_;
  }

 private:
  // Records which arms each player prefers to its own, and returns whether that
  // has changed.
  bool UpdateWants(const Preferences& preferences) {
    wants_.resize(preferences.market().num_pairs());
    bool changed = false;
    for (PlayerId player = 0; const PairId held : matching_) {
      for (const PairId pair : preferences.market().pairs_of_player(player++)) {
        const int32_t wants =
            held == kNoPair || preferences.PlayerPrefers(pair, held);
        changed |= wants_[pair] != wants;
        wants_[pair] = wants;
      }
    }
    return changed;
  }

  Matching matching_;
  std::vector<int32_t> wants_;  // By pair.
};

}  // namespace stablemate

#endif  // ENGINE_BASELINES_REPEATED_ACCEPTANCE_H_
