// The matching to report before a study is certified, and the model's
// confidence in each player's place.

#ifndef ENGINE_MODEL_BEST_GUESS_H_
#define ENGINE_MODEL_BEST_GUESS_H_

#include <vector>

#include "engine/model/beliefs.h"

namespace stablemate {

// Returns scores whose player-optimal stable matching is the best guess. It
// draws some likely markets and solves each. Among the solutions that are
// nearly the most likely to be right, it picks the one with the least expected
// envy.
Scores BestGuessScores(Beliefs& beliefs);

// The model's estimates for one player.
struct Confidence {
  double chance = 0;       // That its place in the answer is the right one.
  PairId other = kNoPair;  // Its likeliest other place, which may be none.
  double other_chance = 0;
};

// The confidence in `answer`, by player.
std::vector<Confidence> ConfidenceIn(const Matching& answer, Beliefs& beliefs);

}  // namespace stablemate

#endif  // ENGINE_MODEL_BEST_GUESS_H_
