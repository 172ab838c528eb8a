// BruteForce finds stable matchings directly from the definitions, so that
// tests can check the engine against it.
//
//   EXPECT_EQ(answer, BruteForce(market, means).Optimal(Side::kPlayers));
//
// Of the engine it uses only Market. Time is exponential in the players.

#ifndef ENGINE_TESTING_BRUTE_FORCE_H_
#define ENGINE_TESTING_BRUTE_FORCE_H_

#include <span>
#include <vector>

#include "engine/market/market.h"

namespace stablemate {

// Every matching within the capacities, from the empty one up.
std::vector<Matching> AllMatchings(const Market& market);

// Whether the pairs are allowed, with no player twice and no arm over capacity.
bool IsMatching(const Market& market, std::span<const PairId> pairs);

// A view: the market and the scores must outlive it. Scores are by pair, and
// higher is better. A player's ties go to the lower arm index, and an arm's to
// the market's ranking, which alone decides if there are no `arm_scores`.
class BruteForce {
 public:
  BruteForce(const Market& market, std::span<const double> player_scores,
             std::span<const double> arm_scores = {})
      : market_(market),
        player_scores_(player_scores),
        arm_scores_(arm_scores) {}

  // Ascending.
  std::vector<PairId> Blocking(const Matching& matching) const;

  std::vector<Matching> StableMatchings() const;

  // The stable matching that is best for the side.
  Matching Optimal(Side side) const;

 private:
  // How many of its other pairs the pair's player or arm likes better.
  int Place(Side side, PairId pair) const;
  bool Blocks(PairId pair, const Matching& matching) const;

  const Market& market_;
  std::span<const double> player_scores_;
  std::span<const double> arm_scores_;
};

}  // namespace stablemate

#endif  // ENGINE_TESTING_BRUTE_FORCE_H_
