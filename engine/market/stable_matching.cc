#include "engine/market/stable_matching.h"

#include <algorithm>
#include <limits>
#include <ranges>
#include <utility>

namespace stablemate {
namespace {

// One heap of pairs for each agent, all in one allocation.
template <typename Less>
class Heaps {
 public:
  Heaps(int agents, int pairs, Less less) : less_(less) {
    heaps_.reserve(agents);
    pairs_.reserve(pairs);
  }

  // Adds the next agent's heap, holding `pairs`.
  template <typename Range>
  void AddFull(const Range& pairs) {
    heaps_.push_back({pairs_.size(), pairs.size()});
    for (const PairId pair : pairs) pairs_.push_back(pair);
    std::make_heap(pairs_.end() - std::ssize(pairs), pairs_.end(), less_);
  }

  // Adds the next agent's heap, empty but with space for `room` pairs.
  void AddEmpty(size_t room) {
    heaps_.push_back({pairs_.size(), 0});
    pairs_.resize(pairs_.size() + room);
  }

  int size(int agent) const { return static_cast<int>(heaps_[agent].size); }

  void Push(int agent, PairId pair) {
    PairId* first = &pairs_[heaps_[agent].start];
    first[heaps_[agent].size++] = pair;
    std::push_heap(first, first + heaps_[agent].size, less_);
  }

  PairId Pop(int agent) {
    PairId* first = &pairs_[heaps_[agent].start];
    std::pop_heap(first, first + heaps_[agent].size, less_);
    return first[--heaps_[agent].size];
  }

 private:
  struct Extent {
    size_t start;
    size_t size;
  };

  Less less_;
  std::vector<Extent> heaps_;
  std::vector<PairId> pairs_;
};

// Takes the player's best untried pair, if it has one, by two scans without a
// branch. For short lists that is quicker than a heap.
class ChoiceScan {
 public:
  static constexpr int kMostArms = 32;

  explicit ChoiceScan(const Preferences& preferences)
      : market_(preferences.market()),
        scores_(preferences.player_scores().begin(),
                preferences.player_scores().end()) {}

  PairId operator()(PlayerId player) {
    double most = -std::numeric_limits<double>::infinity();
    for (const PairId pair : market_.pairs_of_player(player))
      most = scores_[pair] > most ? scores_[pair] : most;
    PairId best = kNoPair;
    for (const PairId pair :
         market_.pairs_of_player(player) | std::views::reverse)
      best = scores_[pair] >= most ? pair : best;
    if (best != kNoPair)
      scores_[best] = std::numeric_limits<double>::quiet_NaN();
    return best;
  }

 private:
  const Market& market_;
  std::vector<double> scores_;  // NaN once tried.
};

template <typename NextChoice>
Matching PlayersPropose(const Preferences& preferences,
                        NextChoice next_choice) {
  const Market& market = preferences.market();
  Heaps worst_held(
      market.num_arms(), 2 * market.num_arms(),
      [&](PairId a, PairId b) { return preferences.ArmPrefers(a, b); });
  for (ArmId arm = 0; arm < market.num_arms(); ++arm) {
    worst_held.AddEmpty(std::min<size_t>(market.capacity(arm),
                                         market.pairs_of_arm(arm).size()) +
                        1);
  }
  Matching matching(market.num_players(), kNoPair);
  for (PlayerId entrant = 0; entrant < market.num_players(); ++entrant) {
    for (PlayerId player = entrant;;) {
      const PairId pair = next_choice(player);
      if (pair == kNoPair) break;
      if (!market.is_allowed(pair)) continue;
      const ArmId arm = market.arm_of(pair);
      matching[player] = pair;
      worst_held.Push(arm, pair);
      if (worst_held.size(arm) <= market.capacity(arm)) break;
      player = market.player_of(worst_held.Pop(arm));
      matching[player] = kNoPair;
    }
  }
  return matching;
}

Matching ArmsPropose(const Preferences& preferences) {
  const Market& market = preferences.market();
  Heaps best_untried(
      market.num_arms(), market.num_pairs(),
      [&](PairId a, PairId b) { return preferences.ArmPrefers(b, a); });
  Matching matching(market.num_players(), kNoPair);
  for (ArmId entrant = 0; entrant < market.num_arms(); ++entrant) {
    best_untried.AddFull(market.pairs_of_arm(entrant));
    // Each seat starts a chain, in which a jilted arm refills the seat it lost.
    for (int seat = 0;
         seat < market.capacity(entrant) && best_untried.size(entrant) > 0;
         ++seat) {
      for (ArmId arm = entrant; best_untried.size(arm) > 0;) {
        const PairId pair = best_untried.Pop(arm);
        if (!preferences.Wants(pair, matching)) continue;
        const PairId left =
            std::exchange(matching[market.player_of(pair)], pair);
        if (left == kNoPair) break;
        arm = market.arm_of(left);
      }
    }
  }
  return matching;
}

}  // namespace

Matching DeferredAcceptance(const Preferences& preferences, Side proposers) {
  const Market& market = preferences.market();
  if (proposers == Side::kArms) return ArmsPropose(preferences);
  if (market.num_arms() <= ChoiceScan::kMostArms)
    return PlayersPropose(preferences, ChoiceScan(preferences));
  Heaps untried(
      market.num_players(), market.num_pairs(),
      [&](PairId a, PairId b) { return preferences.PlayerPrefers(b, a); });
  for (PlayerId player = 0; player < market.num_players(); ++player)
    untried.AddFull(market.pairs_of_player(player));
  return PlayersPropose(preferences, [&untried](PlayerId player) {
    return untried.size(player) > 0 ? untried.Pop(player) : kNoPair;
  });
}

UnmatchedReason WhyUnmatched(const Market& market, PlayerId player) {
  UnmatchedReason reason = UnmatchedReason::kNoAllowedArm;
  for (const PairId pair : market.pairs_of_player(player)) {
    if (market.has_seat(pair)) return UnmatchedReason::kOutranked;
    if (market.is_allowed(pair)) reason = UnmatchedReason::kNoSeats;
  }
  return reason;
}

}  // namespace stablemate
