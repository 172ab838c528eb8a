// Functions that add trials to the batches of the certified algorithm, for the
// settings `seat_everyone` and `stay_close`.

#ifndef ENGINE_CERTIFIED_SEATING_H_
#define ENGINE_CERTIFIED_SEATING_H_

#include <span>

#include "engine/algorithm/strategy.h"

namespace stablemate {

// A batch with one trial of each pair that has a seat, and has no trial or
// reward yet.
Batch UntriedPairs(const StudyView& view);

// Where a player would be idle in a matching of `batch`, adds a trial with its
// best arm that has room, by `scores`. The number of matchings does not change.
void SeatIdlePlayers(const Market& market, std::span<const double> scores,
                     Batch& batch);

// Like SeatIdlePlayers(), but players get their arms in `guess` where there is
// room. The players who have lost the most reward so far choose first, so that
// the cost of learning is shared.
void SeatNearGuess(const StudyView& view, std::span<const double> scores,
                   const Matching& guess, Batch& batch);

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_SEATING_H_
