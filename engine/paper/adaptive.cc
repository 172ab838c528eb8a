// Adaptive Sampling, the paper's Algorithm 4.
//
// Call a pair proposed if its player estimates it at or above its partner in
// the current matching. A round samples every two pairs of one player whose
// intervals meet, if one of them is proposed. In a two-sided study it also
// samples every two proposed pairs of one arm whose intervals meet: deferred
// acceptance has an arm compare all who propose to it, not only those down to
// its partner. It stops when there is nothing to sample.
//
// A bounded reward moves an interval only so far. So in a one-sided study,
// rounds in which no overlap can begin or end, and no arm can pass a partner,
// go out in one batch.

#include <algorithm>
#include <utility>
#include <vector>

#include "engine/algorithm/algorithm.h"
#include "engine/market/preferences.h"
#include "engine/market/stable_matching.h"
#include "engine/paper/nearly_sorted.h"
#include "engine/paper/round_strategy.h"

namespace stablemate {
namespace {

struct Interval {
  double mean = 0;
  double radius = 0;
  PairId pair = kNoPair;
  bool proposed = false;
};

// One agent's intervals, best first. The proposed ones lead.
using Order = std::vector<Interval>;

class Adaptive final : public RoundStrategy {
 public:
  Adaptive(const StudyView& view, const SavedState& saved)
      : RoundStrategy(view, saved.Integers("next_checks")),
        orders_(view.market.num_players()),
        partners_(view.market.num_players(), kNoPair) {
    for (PairId pair = 0; pair < view.market.num_pairs(); ++pair) {
      if (view.market.has_seat(pair))
        orders_[view.market.player_of(pair)].push_back({.pair = pair});
    }
    if (round() == 0) return;
    Rematch();
    // Rematch() has set new checks. The saved ones keep the batches unchanged.
    for (PlayerId player = 0;
         const int64_t next : saved.Integers("next_checks"))
      SetNextCheck(player++, next);
  }

  void Observe(std::span<const PairId> /*pairs*/) override {
    if (!matched_ || view().settings.two_sided) return Rematch();
    const std::span<const PlayerId> due = DuePlayers();
    for (const PlayerId player : due) {
      if (Refresh(player)) return Rematch();
    }
    for (const PlayerId player : due) Check(player);
  }

  bool Finished() const override { return num_active() == 0; }

 private:
  Interval IntervalOf(Side side, PairId pair) const {
    const Tally& tally = view().state.tallies.of(side)[pair];
    return tally.count == 0 ? Interval{0, kInfinity, pair}
                            : Interval{tally.mean(), Radius(tally.count), pair};
  }

  // Takes in the player's new rewards. Returns whether an arm has passed its
  // partner, either way: no other change of order can change the matching.
  bool Refresh(PlayerId player) {
    Order& order = orders_[player];
    const std::vector<Tally>& tallies = view().state.tallies.players;
    for (Interval& each : order) {
      if (!active(each.pair)) continue;
      each.mean = tallies[each.pair].mean();
      each.radius = Radius(tallies[each.pair].count);
    }
    const auto before = [](const Interval& a, const Interval& b) {
      return a.mean > b.mean || (a.mean == b.mean && a.pair < b.pair);
    };
    if (SortNearlySorted(order, before) == order.size() ||
        partners_[player] == kNoPair)
      return false;
    const auto partner =
        std::ranges::find(order, partners_[player], &Interval::pair);
    return !std::ranges::all_of(order.begin(), partner, &Interval::proposed) ||
           std::ranges::any_of(partner + 1, order.end(), &Interval::proposed);
  }

  void Rematch() {
    CatchUpAll();
    const Market& market = view().market;
    means_.players.resize(market.num_pairs());
    means_.arms.resize(view().settings.two_sided ? market.num_pairs() : 0);
    for (PlayerId player = 0; player < market.num_players(); ++player) {
      Refresh(player);
      for (const Interval& each : orders_[player]) {
        means_.players[each.pair] = each.mean;
        if (!means_.arms.empty())
          means_.arms[each.pair] = view().state.tallies.arms[each.pair].mean();
      }
    }
    const Preferences estimated(market, means_.players, means_.arms);
    partners_ = DeferredAcceptance(estimated, Side::kPlayers);
    matched_ = true;
    for (PlayerId player = 0; player < market.num_players(); ++player) {
      bool proposed = true;
      for (Interval& each : orders_[player])
        each.proposed =
            std::exchange(proposed, proposed && each.pair != partners_[player]);
      Check(player);
    }
    if (view().settings.two_sided) ActivateArmOverlaps(estimated);
  }

  // Leaves in `overlaps_` how deep each interval reaches into another, of the
  // two at least one proposed. Below 0 it meets none.
  void MeasureOverlaps(const Order& order) {
    overlaps_.resize(std::max(overlaps_.size(), order.size()));
    double lowest_above = kInfinity;
    size_t proposed = 0;
    for (; proposed < order.size() && order[proposed].proposed; ++proposed) {
      overlaps_[proposed] =
          order[proposed].mean + order[proposed].radius - lowest_above;
      lowest_above =
          std::min(lowest_above, order[proposed].mean - order[proposed].radius);
    }
    double highest_below = -kInfinity;
    for (size_t i = proposed; i < order.size(); ++i) {
      overlaps_[i] = order[i].mean + order[i].radius - lowest_above;
      highest_below = std::max(highest_below, order[i].mean + order[i].radius);
    }
    for (size_t i = proposed; i-- > 0;) {
      overlaps_[i] = std::max(
          overlaps_[i], highest_below - (order[i].mean - order[i].radius));
      highest_below = std::max(highest_below, order[i].mean + order[i].radius);
    }
  }

  // Decides what the player samples, and for how long that must hold.
  void Check(PlayerId player) {
    const Order& order = orders_[player];
    MeasureOverlaps(order);
    const std::vector<Tally>& tallies = view().state.tallies.players;
    int64_t fewest = kNever;
    double widest = 0;
    // How far one end of an interval must move for a decision to change. Where
    // two may move toward each other, half as far.
    double margin = kInfinity;
    for (size_t i = 0; i < order.size(); ++i) {
      const Interval& each = order[i];
      const bool overlaps = overlaps_[i] >= 0;
      SetActive(each.pair, overlaps);
      margin = std::min(margin, overlaps ? overlaps_[i] / 2 : -overlaps_[i]);
      if (!overlaps) continue;
      fewest = std::min(fewest, tallies[each.pair].count);
      widest = std::max(widest, each.radius);
      // An interval that meets no other cannot be passed before it meets one.
      if (each.pair != partners_[player]) continue;
      if (i > 0) margin = std::min(margin, (order[i - 1].mean - each.mean) / 2);
      if (i + 1 < order.size())
        margin = std::min(margin, (each.mean - order[i + 1].mean) / 2);
    }
    if (view().settings.two_sided || !view().settings.scale.bounded())
      return SetNextCheck(player, round() + 1);
    if (fewest == kNever) return SetNextCheck(player, kNever);
    // After n rewards, another moves the mean by under 1/n, and the radius by
    // under radius/(2n). The other half of the radius's share absorbs rounding.
    SetNextCheck(player,
                 round() + 1 +
                     static_cast<int64_t>(margin * static_cast<double>(fewest) /
                                          (1 + widest)));
  }

  void ActivateArmOverlaps(const Preferences& estimated) {
    std::vector<Order> proposals(view().market.num_arms());
    for (const Order& order : orders_) {
      for (const Interval& each : order) {
        if (each.proposed)
          proposals[view().market.arm_of(each.pair)].push_back(
              {means_.arms[each.pair], each.radius, each.pair, true});
      }
    }
    for (Order& order : proposals) {
      SortNearlySorted(order, [&](const Interval& a, const Interval& b) {
        return estimated.ArmPrefers(a.pair, b.pair);
      });
      MeasureOverlaps(order);
      for (size_t i = 0; i < order.size(); ++i) {
        if (overlaps_[i] >= 0) SetActive(order[i].pair, true);
      }
    }
  }

  bool Separated(const Claim& claim) const override {
    const Interval better = IntervalOf(claim.side, claim.better);
    const Interval worse = IntervalOf(claim.side, claim.worse);
    return better.mean - better.radius > worse.mean + worse.radius;
  }

  std::vector<Order> orders_;  // By player, as of its last check.
  Matching partners_;
  bool matched_ = false;
  Scores means_;                  // Scratch.
  std::vector<double> overlaps_;  // Scratch.
};

REGISTER_ALGORITHM({.name = "adaptive",
                    .number = 5,
                    .has_rounds = true,
                    .saves = {{"next_checks", SavedShape::kIntegerByPlayer}},
                    .make = MakeStrategy<Adaptive>});

}  // namespace
}  // namespace stablemate
