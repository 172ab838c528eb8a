#include "engine/certified/allocation.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "engine/market/cover.h"

namespace stablemate {
namespace {

// How many matchings each player and arm is busy for.
class Loads {
 public:
  Loads(const Market& market, std::span<const PairDemand> needs)
      : market_(market),
        players_(market.num_players()),
        arms_(market.num_arms()) {
    for (const PairDemand& need : needs) {
      players_[market.player_of(need.pair)] += need.trials;
      arms_[market.arm_of(need.pair)] += need.trials;
    }
  }

  // Of the busier of the pair's two agents.
  double Of(PairId pair) const {
    const ArmId arm = market_.arm_of(pair);
    return std::max(players_[market_.player_of(pair)],
                    arms_[arm] / market_.capacity(arm));
  }

 private:
  const Market& market_;
  std::vector<double> players_;
  std::vector<double> arms_;
};

// Stretches each pair's share of the matchings until its busier agent is full.
void FillIdlePlaces(const Market& market, std::vector<PairDemand>& shares) {
  for (int pass = 0; pass < 4; ++pass) {
    const Loads loads(market, shares);
    for (PairDemand& share : shares)
      share.trials = static_cast<float>(share.trials / loads.Of(share.pair));
  }
}

// Rounds the shares to counts in a cover of `size`, starting from one each.
void RoundShares(const Market& market, const std::vector<PairDemand>& shares,
                 int64_t size, int64_t trials, std::vector<int32_t>& counts) {
  int64_t room = trials - std::ssize(shares);
  std::vector<int64_t> player_room(market.num_players(), size);
  std::vector<int64_t> arm_room(market.num_arms());
  for (ArmId arm = 0; arm < market.num_arms(); ++arm)
    arm_room[arm] = size * market.capacity(arm);
  for (const PairDemand& share : shares) {
    --player_room[market.player_of(share.pair)];
    --arm_room[market.arm_of(share.pair)];
  }
  // Largest first, and then by index: the bits of positive floats sort as they
  // do.
  std::vector<uint64_t> order(shares.size());
  for (size_t i = 0; i < order.size(); ++i)
    order[i] = uint64_t{~std::bit_cast<uint32_t>(shares[i].trials)} << 32 | i;
  std::ranges::sort(order);
  // Rounding down comes first, so that no pair takes another's whole places.
  for (const double round_up : {0.0, 0.5, 1.0, 2.0}) {
    for (const uint64_t key : order) {
      const auto i = static_cast<uint32_t>(key);
      int64_t& of_player = player_room[market.player_of(shares[i].pair)];
      int64_t& of_arm = arm_room[market.arm_of(shares[i].pair)];
      const auto target = static_cast<int64_t>(
          shares[i].trials * static_cast<double>(size) + round_up);
      const int64_t added = std::max<int64_t>(
          0, std::min({target - counts[i], of_player, of_arm, room}));
      room -= added;
      counts[i] += static_cast<int32_t>(added);
      of_player -= added;
      of_arm -= added;
    }
  }
}

}  // namespace

double MatchingsNeeded(const Market& market,
                       std::span<const PairDemand> needs) {
  const Loads loads(market, needs);
  double most = 0;
  for (const PairDemand& need : needs)
    most = std::max(most, loads.Of(need.pair));
  return most;
}

Batch Allocate(const Market& market, std::vector<PairDemand> needs,
               int64_t matchings, int64_t cover_trials) {
  Batch batch{.counts = std::vector<int32_t>(needs.size(), 1)};
  batch.pairs.reserve(needs.size());
  int64_t players = 0;
  for (const PairDemand& need : needs) {
    if (batch.pairs.empty() ||
        market.player_of(batch.pairs.back()) != market.player_of(need.pair))
      ++players;
    batch.pairs.push_back(need.pair);
  }
  const int64_t least = CoverSize(market, batch.pairs, batch.counts);
  // Long enough to follow the shares closely, yet quick to lay out.
  const int64_t longest = std::max(
      least,
      std::min(std::max<int64_t>(128, 4 * least), cover_trials / players));
  batch.repeats = (matchings + longest - 1) / longest;
  const int64_t size = std::max(least, matchings / batch.repeats);

  const double total = MatchingsNeeded(market, needs);
  std::vector<PairDemand> shares = std::move(needs);
  for (PairDemand& share : shares)
    share.trials = static_cast<float>(std::max(share.trials / total, 1e-30));
  if (size * players <= cover_trials) FillIdlePlaces(market, shares);
  RoundShares(market, shares, size, cover_trials, batch.counts);
  batch.cover_size = CoverSize(market, batch.pairs, batch.counts);
  return batch;
}

}  // namespace stablemate
