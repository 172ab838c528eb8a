#include "engine/market/assignment.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

namespace stablemate {
namespace {

class Assigner {
 public:
  Assigner(const Market& market, std::span<const double> values)
      : market_(market),
        values_(values),
        matching_(market.num_players(), kNoPair),
        holders_(market.num_arms()),
        prices_(market.num_arms()),
        distances_(market.num_arms(), INFINITY),
        entries_(market.num_arms()) {
    const auto [least, most] = std::ranges::minmax(values);
    // One more seated player outweighs any change of the others' values.
    unseated_ = least - (most - least + 1e-9) * (market.num_arms() + 1);
  }

  Matching Run() && {
    for (PlayerId player = 0; player < market_.num_players(); ++player)
      Enter(player);
    return std::move(matching_);
  }

 private:
  // Offers `player` the other arms. The path so far, and its leaving, cost
  // `cost`.
  void RelaxArmsOf(PlayerId player, double cost, double settled) {
    if (cost - unseated_ < give_up_.first)
      give_up_ = {cost - unseated_, player};
    for (const PairId pair : market_.pairs_of_player(player)) {
      const ArmId arm = market_.arm_of(pair);
      const double distance =
          std::max(settled, cost - values_[pair] + prices_[arm]);
      if (distance >= distances_[arm] || !market_.has_seat(pair)) continue;
      if (std::isinf(distances_[arm])) reached_.push_back(arm);
      distances_[arm] = distance;
      entries_[arm] = pair;
      queue_.emplace(distance, arm);
    }
  }

  // Dijkstra's search from the entrant to a free seat, or to a player who gives
  // up. Each holder has its best arm at the prices, so no step has a negative
  // cost.
  void Enter(PlayerId entrant) {
    give_up_ = {INFINITY, entrant};
    queue_ = {};
    RelaxArmsOf(entrant, 0, -INFINITY);
    PairId moved = kNoPair;
    for (; !queue_.empty() && queue_.top().first < give_up_.first;) {
      const auto [distance, arm] = queue_.top();
      queue_.pop();
      if (distance > distances_[arm]) continue;
      if (std::ssize(holders_[arm]) < market_.capacity(arm)) {
        moved = entries_[arm];
        give_up_.first = distance;
        break;
      }
      for (const PairId held : holders_[arm])
        RelaxArmsOf(market_.player_of(held),
                    distance + values_[held] - prices_[arm], distance);
    }
    for (const ArmId arm : std::exchange(reached_, {}))
      prices_[arm] += std::max(
          0.0, give_up_.first - std::exchange(distances_[arm], INFINITY));
    for (PlayerId player = moved == kNoPair ? give_up_.second
                                            : market_.player_of(moved);
         ;) {
      if (moved != kNoPair) holders_[market_.arm_of(moved)].push_back(moved);
      const PairId left = std::exchange(matching_[player], moved);
      if (left == kNoPair) return;
      std::erase(holders_[market_.arm_of(left)], left);
      moved = entries_[market_.arm_of(left)];
      player = market_.player_of(moved);
    }
  }

  const Market& market_;
  std::span<const double> values_;
  double unseated_;  // The value of having no seat.
  Matching matching_;
  // By arm.
  std::vector<std::vector<PairId>> holders_;
  std::vector<double> prices_;
  std::vector<double> distances_;
  std::vector<PairId> entries_;  // The pair by which the search reached it.
  // Of one search.
  std::vector<ArmId> reached_;
  std::priority_queue<std::pair<double, ArmId>,
                      std::vector<std::pair<double, ArmId>>, std::greater<>>
      queue_;
  std::pair<double, PlayerId>
      give_up_;  // The cheapest end without a free seat.
};

}  // namespace

Matching BestAssignment(const Market& market, std::span<const double> values) {
  return Assigner(market, values).Run();
}

}  // namespace stablemate
