// What `seat_everyone` and `stay_close` add to the batches of the certified
// learner.

#ifndef ENGINE_CERTIFIED_SEATING_H_
#define ENGINE_CERTIFIED_SEATING_H_

#include <span>

#include "engine/algorithm/strategy.h"

namespace stablemate {

// One trial of each pair that has a seat, and has had neither a trial nor a
// reward.
Batch UntriedPairs(const StudyView& view);

// Gives each place that a player has idle to its best arm with room, by
// `scores`. The batch keeps its number of matchings.
void SeatIdlePlayers(const Market& market, std::span<const double> scores,
                     Batch& batch);

// The same, but players keep their partners in `guess` as far as there is room.
// Those whom learning has cost the most so far choose before the rest, so that
// no one player bears it.
void SeatNearGuess(const StudyView& view, std::span<const double> scores,
                   const Matching& guess, Batch& batch);

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_SEATING_H_
