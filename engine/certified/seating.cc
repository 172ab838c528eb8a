#include "engine/certified/seating.h"

#include <algorithm>
#include <functional>
#include <vector>

#include "engine/cover.h"

namespace stablemate {

Batch UntriedPairs(const StudyView& view) {
  Batch batch;
  for (PairId pair = 0; pair < view.market.num_pairs(); ++pair) {
    if (view.market.has_seat(pair) && view.state.asked[pair] == 0 &&
        view.state.tallies.players[pair].count == 0)
      batch.pairs.push_back(pair);
  }
  batch.counts.assign(batch.pairs.size(), 1);
  batch.cover_size = CoverSize(view.market, batch.pairs, batch.counts);
  return batch;
}

void SeatIdlePlayers(const Market& market, std::span<const double> scores,
                     Batch& batch) {
  std::vector<int64_t> player_room(market.num_players(), batch.cover_size);
  std::vector<int64_t> arm_room(market.num_arms());
  for (ArmId arm = 0; arm < market.num_arms(); ++arm)
    arm_room[arm] = batch.cover_size * market.capacity(arm);
  std::vector<int32_t> counts(market.num_pairs());
  const auto add = [&](PairId pair, int64_t trials) {
    counts[pair] += static_cast<int32_t>(trials);
    player_room[market.player_of(pair)] -= trials;
    arm_room[market.arm_of(pair)] -= trials;
  };
  for (size_t entry = 0; entry < batch.pairs.size(); ++entry)
    add(batch.pairs[entry], batch.counts[entry]);
  const auto room = [&](PairId pair) {
    return std::min(player_room[market.player_of(pair)],
                    arm_room[market.arm_of(pair)]);
  };
  std::vector<PairId> free;
  for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
    if (market.has_seat(pair) && room(pair) > 0) free.push_back(pair);
  }
  std::ranges::stable_sort(free, std::greater(),
                           [scores](PairId pair) { return scores[pair]; });
  for (const PairId pair : free) add(pair, room(pair));
  batch.SetCounts(counts);
}

}  // namespace stablemate
