#include "engine/paper/adaptive.h"

#include <algorithm>
#include <limits>
#include <vector>

#include "engine/hoeffding.h"
#include "engine/paper/resort.h"
#include "engine/paper/round_strategy.h"
#include "engine/preferences.h"
#include "engine/stable_matching.h"

namespace stablemate {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct Interval {
  double low = -kInfinity;
  double high = kInfinity;
};

class Adaptive final : public RoundStrategy {
 public:
  explicit Adaptive(const StudyView& view)
      : RoundStrategy(view),
        means_(view.Means()),
        radii_(view.market.num_pairs(), kInfinity),
        orders_(view.market.num_players()),
        proposed_(view.market.num_players()),
        overlaps_(view.market.num_pairs()) {
    std::vector<PairId> seated;
    for (PairId pair = 0; pair < view.market.num_pairs(); ++pair) {
      if (!view.market.has_seat(pair)) continue;
      seated.push_back(pair);
      orders_[view.market.player_of(pair)].push_back(pair);
    }
    if (round() > 0) Update(seated, /*rematch=*/true);
  }

  void Observe(std::span<const PairId> pairs,
               const Tallies& /*stage*/) override {
    Update(pairs, /*rematch=*/round() == 1 || view().settings.two_sided);
  }

  bool Finished() const override { return num_active() == 0; }

 private:
  Preferences Estimated() const {
    return Preferences(view().market, means_.players, means_.arms);
  }

  Interval IntervalOf(Side side, PairId pair) const {
    const double mean = means_.of(side)[pair];
    return {mean - radii_[pair], mean + radii_[pair]};
  }

  void Update(std::span<const PairId> sampled, bool rematch) {
    const Tallies& tallies = view().state.tallies;
    changed_players_.clear();
    for (const PairId pair : sampled) {
      radii_[pair] = HoeffdingRadius(tallies.players[pair].count,
                                     view().num_means(), view().settings.delta);
      for (const Side side : view().sides())
        means_.of(side)[pair] = tallies.of(side)[pair].mean();
      const PlayerId player = view().market.player_of(pair);
      if (changed_players_.empty() || changed_players_.back() != player)
        changed_players_.push_back(player);
    }
    const Preferences estimated = Estimated();
    for (const PlayerId player : changed_players_) {
      const size_t first_moved = Resort(
          orders_[player],
          [&](PairId a, PairId b) { return estimated.PlayerPrefers(a, b); });
      // Deferred acceptance never reads a list beyond the partner.
      rematch |= first_moved < proposed_[player];
    }
    if (rematch) Rematch();
    for (const PlayerId player : changed_players_) {
      MarkOverlaps(Side::kPlayers, orders_[player], proposed_[player]);
      for (const PairId pair : orders_[player])
        SetActive(pair, overlaps_[pair]);
    }
    if (view().settings.two_sided) ActivateArmOverlaps();
  }

  void Rematch() {
    const Matching matching = DeferredAcceptance(Estimated(), Side::kPlayers);
    changed_players_.clear();
    for (PlayerId player = 0; player < view().market.num_players(); ++player) {
      const std::vector<PairId>& order = orders_[player];
      const size_t partner =
          std::ranges::find(order, matching[player]) - order.begin();
      proposed_[player] = std::min(partner + 1, order.size());
      changed_players_.push_back(player);
    }
  }

  // `order` is best first, and its first `proposed` pairs are proposed.
  void MarkOverlaps(Side side, const std::vector<PairId>& order,
                    size_t proposed) {
    double lowest_above = kInfinity;
    for (size_t i = 0; i < order.size(); ++i) {
      const Interval interval = IntervalOf(side, order[i]);
      overlaps_[order[i]] = interval.high >= lowest_above;
      if (i < proposed) lowest_above = std::min(lowest_above, interval.low);
    }
    double highest_below = -kInfinity;
    for (size_t i = order.size(); i-- > 0;) {
      const Interval interval = IntervalOf(side, order[i]);
      if (i < proposed && interval.low <= highest_below)
        overlaps_[order[i]] = true;
      highest_below = std::max(highest_below, interval.high);
    }
  }

  void ActivateArmOverlaps() {
    std::vector<std::vector<PairId>> proposals(view().market.num_arms());
    for (PlayerId player = 0; player < view().market.num_players(); ++player) {
      for (const PairId pair :
           std::span(orders_[player]).first(proposed_[player])) {
        proposals[view().market.arm_of(pair)].push_back(pair);
      }
    }
    const Preferences estimated = Estimated();
    for (std::vector<PairId>& order : proposals) {
      Resort(order,
             [&](PairId a, PairId b) { return estimated.ArmPrefers(a, b); });
      MarkOverlaps(Side::kArms, order, order.size());
      for (const PairId pair : order) {
        if (overlaps_[pair]) SetActive(pair, true);
      }
    }
  }

  int64_t RoundsUntilDecision() const override { return 1; }

  bool Separated(const Claim& claim) const override {
    return IntervalOf(claim.side, claim.better).low >
           IntervalOf(claim.side, claim.worse).high;
  }

  Scores means_;
  std::vector<double> radii_;                // By pair.
  std::vector<std::vector<PairId>> orders_;  // By player, best first.
  std::vector<size_t> proposed_;           // By player: how many of its order.
  std::vector<uint8_t> overlaps_;          // By pair; scratch.
  std::vector<PlayerId> changed_players_;  // Scratch.
};

}  // namespace

std::unique_ptr<Strategy> MakeAdaptive(const StudyView& view) {
  return std::make_unique<Adaptive>(view);
}

}  // namespace stablemate
