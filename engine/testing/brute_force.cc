#include "engine/testing/brute_force.h"

#include <algorithm>
#include <utility>

namespace stablemate {

std::vector<Matching> AllMatchings(const Market& market) {
  std::vector<Matching> all = {Matching(market.num_players(), kNoPair)};
  for (PlayerId player = 0; player < market.num_players(); ++player) {
    const size_t without_player = all.size();
    for (const PairId pair : market.pairs_of_player(player)) {
      const ArmId arm = market.arm_of(pair);
      const auto holds_seat = [&](PairId held) {
        return held != kNoPair && market.arm_of(held) == arm;
      };
      for (size_t i = 0; i < without_player; ++i) {
        if (std::ranges::count_if(all[i], holds_seat) == market.capacity(arm))
          continue;
        all.push_back(all[i]);
        all.back()[player] = pair;
      }
    }
  }
  return all;
}

bool IsMatching(const Market& market, std::span<const PairId> pairs) {
  std::vector<int> arms_held(market.num_players());
  std::vector<int> seats_taken(market.num_arms());
  for (const PairId pair : pairs) {
    if (pair < 0 || pair >= market.num_pairs()) return false;
    const ArmId arm = market.arm_of(pair);
    if (++arms_held[market.player_of(pair)] > 1) return false;
    if (++seats_taken[arm] > market.capacity(arm)) return false;
  }
  return true;
}

int BruteForce::Place(Side side, PairId pair) const {
  const auto merit = [&](PairId of) {
    if (side == Side::kPlayers)
      return std::pair(player_scores_[of], -market_.arm_of(of));
    return std::pair(arm_scores_.empty() ? 0.0 : arm_scores_[of],
                     -market_.arm_rank(of));
  };
  const auto is_better = [&](PairId other) {
    return merit(other) > merit(pair);
  };
  return static_cast<int>(
      side == Side::kPlayers
          ? std::ranges::count_if(
                market_.pairs_of_player(market_.player_of(pair)), is_better)
          : std::ranges::count_if(market_.pairs_of_arm(market_.arm_of(pair)),
                                  is_better));
}

bool BruteForce::Blocks(PairId pair, const Matching& matching) const {
  const PairId own = matching[market_.player_of(pair)];
  if (own != kNoPair &&
      Place(Side::kPlayers, own) <= Place(Side::kPlayers, pair))
    return false;
  const ArmId arm = market_.arm_of(pair);
  const auto better_holders = std::ranges::count_if(matching, [&](PairId held) {
    return held != kNoPair && market_.arm_of(held) == arm &&
           Place(Side::kArms, held) < Place(Side::kArms, pair);
  });
  return better_holders < market_.capacity(arm);
}

std::vector<PairId> BruteForce::Blocking(const Matching& matching) const {
  std::vector<PairId> blocking;
  for (PairId pair = 0; pair < market_.num_pairs(); ++pair) {
    if (Blocks(pair, matching)) blocking.push_back(pair);
  }
  return blocking;
}

std::vector<Matching> BruteForce::StableMatchings() const {
  std::vector<Matching> matchings = AllMatchings(market_);
  std::erase_if(matchings, [this](const Matching& matching) {
    return std::ranges::any_of(
        std::views::iota(0, market_.num_pairs()),
        [&](PairId pair) { return Blocks(pair, matching); });
  });
  return matchings;
}

// Every stable matching matches the same players and seats, so the one
// that is best for each agent of a side has that side's least sum of places.
Matching BruteForce::Optimal(Side side) const {
  return std::ranges::min(StableMatchings(), {}, [&](const Matching& matching) {
    int places = 0;
    for (const PairId pair : matching) {
      if (pair != kNoPair) places += Place(side, pair);
    }
    return places;
  });
}

}  // namespace stablemate
