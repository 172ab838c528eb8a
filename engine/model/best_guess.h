// The answer to give before one is certified, and how far the model trusts one.

#ifndef ENGINE_MODEL_BEST_GUESS_H_
#define ENGINE_MODEL_BEST_GUESS_H_

#include <vector>

#include "engine/model/beliefs.h"

namespace stablemate {

// Scores whose player-optimal stable matching is the best guess. Of the answers
// to some likely markets, that is the one with the least expected envy, among
// those that are about as likely to be right as any.
Scores BestGuessScores(Beliefs& beliefs);

// One player's part. The chances are the model's estimates.
struct Confidence {
  double chance = 0;       // That its place in the answer is the right one.
  PairId other = kNoPair;  // Its likeliest other place, which may be none.
  double other_chance = 0;
};

// By player.
std::vector<Confidence> ConfidenceIn(const Matching& answer, Beliefs& beliefs);

}  // namespace stablemate

#endif  // ENGINE_MODEL_BEST_GUESS_H_
