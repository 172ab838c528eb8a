#include "engine/certified/seating.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <ranges>
#include <vector>

#include "engine/market/cover.h"

namespace stablemate {
namespace {

// A player chooses first if it has lost this share of the worst loss.
constexpr double kBadlyOff = 0.6;

// The places that are idle in a batch's cover.
class Places {
 public:
  Places(const Market& market, const Batch& batch)
      : market_(market),
        player_room_(market.num_players(), batch.cover_size),
        arm_room_(market.num_arms()),
        counts_(market.num_pairs()) {
    for (ArmId arm = 0; arm < market.num_arms(); ++arm)
      arm_room_[arm] = batch.cover_size * market.capacity(arm);
    for (size_t entry = 0; entry < batch.pairs.size(); ++entry)
      Add(batch.pairs[entry], batch.counts[entry]);
  }

  // Gives the pair all the places that both its agents have idle.
  void Fill(PairId pair) {
    if (pair != kNoPair) Add(pair, Room(pair));
  }

  void FillBestFirst(const auto& pairs, std::span<const double> scores) {
    std::vector<PairId> free;
    for (const PairId pair : pairs) {
      if (market_.has_seat(pair) && Room(pair) > 0) free.push_back(pair);
    }
    std::ranges::stable_sort(free, std::greater(),
                             [scores](PairId pair) { return scores[pair]; });
    for (const PairId pair : free) Fill(pair);
  }

  const std::vector<int32_t>& counts() const { return counts_; }

 private:
  int64_t Room(PairId pair) const {
    return std::min(player_room_[market_.player_of(pair)],
                    arm_room_[market_.arm_of(pair)]);
  }
  void Add(PairId pair, int64_t trials) {
    counts_[pair] += static_cast<int32_t>(trials);
    player_room_[market_.player_of(pair)] -= trials;
    arm_room_[market_.arm_of(pair)] -= trials;
  }

  const Market& market_;
  std::vector<int64_t> player_room_;
  std::vector<int64_t> arm_room_;
  std::vector<int32_t> counts_;  // By pair.
};

// By player: what its matchings so far were worth less than its partner in
// `guess`.
std::vector<double> Losses(const StudyView& view,
                           std::span<const double> scores,
                           const Matching& guess) {
  std::vector<double> losses(guess.size());
  for (PlayerId player = 0; player < std::ssize(guess); ++player) {
    if (guess[player] == kNoPair) continue;
    for (const PairId pair : view.market.pairs_of_player(player)) {
      losses[player] += static_cast<double>(view.state.asked[pair]) *
                        (scores[guess[player]] - scores[pair]);
    }
  }
  return losses;
}

}  // namespace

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
  Places places(market, batch);
  places.FillBestFirst(std::views::iota(0, market.num_pairs()), scores);
  batch.SetCounts(places.counts());
}

void SeatNearGuess(const StudyView& view, std::span<const double> scores,
                   const Matching& guess, Batch& batch) {
  const Market& market = view.market;
  const std::vector<double> losses = Losses(view, scores, guess);
  std::vector<PlayerId> worst_off(guess.size());
  std::iota(worst_off.begin(), worst_off.end(), 0);
  std::ranges::stable_sort(worst_off, std::greater(),
                           [&](PlayerId player) { return losses[player]; });
  Places places(market, batch);
  for (const PlayerId player : worst_off) {
    if (losses[player] <= kBadlyOff * losses[worst_off.front()]) break;
    places.Fill(guess[player]);
    places.FillBestFirst(market.pairs_of_player(player), scores);
  }
  for (const PlayerId player : worst_off) places.Fill(guess[player]);
  places.FillBestFirst(std::views::iota(0, market.num_pairs()), scores);
  batch.SetCounts(places.counts());
}

}  // namespace stablemate
