// Deferred acceptance for scores that change little from one round to the next.
//
// With the arms' rankings fixed, whether a matching is stable and has no cycle
// of improvements, and so is the players' best, depends only on which arms each
// player prefers to its own. While those stay the same, the last result stands.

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
        NoteWants(preferences)) {
      matching_ = DeferredAcceptance(preferences, Side::kPlayers);
      NoteWants(preferences);
    }
    return matching_;
  }

 private:
  // Returns whether they have changed.
  bool NoteWants(const Preferences& preferences) {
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
