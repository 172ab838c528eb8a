// The elimination family: `uniform`, `elimination` (the paper's Algorithm 2)
// and `improved` (Algorithm 3).
//
// A pair is eliminated once its interval meets that of no other pair of the
// same player that was still in when the round began; in a two-sided study,
// likewise for its arm. Its estimate and its place in the order are then fixed.
//
//   uniform      samples every pair; stops when all are eliminated
//   elimination  samples the pairs still in; stops when all are eliminated
//   improved     the same; stops when those down to each partner are eliminated
//
// Departures from the paper: `uniform` orders pairs by their frozen estimates,
// which is what its proof needs, and `improved` tests its rule only after an
// elimination. Both differ only in runs where an interval misses its mean or
// two later estimates cross.
//
// A bounded reward moves a sum by at most 1, so rounds in which nothing can be
// eliminated go out in one batch.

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

// All pairs that are still in have one sample for each round, so they are
// compared by their sums. A pair's "shortfall" is how much further its sum must
// be from the nearest other; below 0 it is separated.
class Elimination final : public RoundStrategy {
 public:
  Elimination(const StudyView& view, SavedState saved)
      : RoundStrategy(view, saved.Integers("next_checks")),
        eliminated_(view.market.num_pairs()),
        frozen_{std::move(saved.reals["player_scores"]),
                std::move(saved.reals["arm_scores"])},
        player_contenders_(view.market.num_players()),
        arm_contenders_(view.settings.two_sided ? view.market.num_arms() : 0),
        arm_shortfalls_(view.settings.two_sided ? view.market.num_pairs() : 0) {
    const Market& market = view.market;
    for (const Side side : view.sides())
      frozen_.of(side).resize(market.num_pairs());

    for (const int64_t pair : saved.Integers("eliminated"))
      MarkEliminated(static_cast<PairId>(pair));
    for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
      if (eliminated_[pair] || !market.has_seat(pair)) continue;
      ++num_contenders_;
      player_contenders_[market.player_of(pair)].push_back({pair});
      if (view.settings.two_sided)
        arm_contenders_[market.arm_of(pair)].push_back({pair});
    }
    // Testing the whole rule here could stop a restored run before its time.
    finished_ = num_contenders_ == 0 || view.state.progress.certified();
  }

  void Observe(std::span<const PairId> /*pairs*/) override {
    const double width = 2 * static_cast<double>(round()) * Radius(round());
    for (std::vector<Contender>& contenders : arm_contenders_) {
      std::erase_if(contenders, [this](const Contender& each) {
        return eliminated_[each.pair];
      });
      ForEachShortfall(Side::kArms, contenders, width,
                       [this](PairId pair, double shortfall) {
                         arm_shortfalls_[pair] = shortfall;
                       });
    }
    const int contenders_before = num_contenders_;
    for (const PlayerId player : DuePlayers())
      SetNextCheck(player, CheckPlayer(player, width));
    if (num_contenders_ == contenders_before) return;
    // An arm that lost a contender may now be done with another player.
    for (PlayerId player = 0;
         view().settings.two_sided && player < view().market.num_players();
         ++player)
      SetNextCheck(player, round() + 1);
    finished_ = StoppingRuleHolds();
  }

  bool Finished() const override { return finished_; }

  SavedState Save() const override {
    SavedState state = RoundStrategy::Save();
    state.reals["player_scores"] = frozen_.players;
    state.reals["arm_scores"] = frozen_.arms;
    std::vector<int64_t>& eliminated = state.integers["eliminated"];
    for (PairId pair = 0; pair < view().market.num_pairs(); ++pair) {
      if (eliminated_[pair]) eliminated.push_back(pair);
    }
    return state;
  }

 private:
  struct Contender {
    PairId pair = kNoPair;
    double sum = 0;
  };

  template <typename Visit>
  void ForEachShortfall(Side side, std::vector<Contender>& contenders,
                        double width, Visit visit) const {
    const std::vector<Tally>& tallies = view().state.tallies.of(side);
    for (Contender& each : contenders) each.sum = tallies[each.pair].sum;
    SortNearlySorted(contenders, [](const Contender& a, const Contender& b) {
      return a.sum > b.sum;
    });
    double above = kInfinity;
    for (size_t i = 0; i < contenders.size(); ++i) {
      const double below = i + 1 < contenders.size()
                               ? contenders[i].sum - contenders[i + 1].sum
                               : kInfinity;
      visit(contenders[i].pair, width - std::min(above, below));
      above = below;
    }
  }

  // Eliminates the player's separated pairs, and returns when to look again.
  int64_t CheckPlayer(PlayerId player, double width) {
    std::vector<Contender>& contenders = player_contenders_[player];
    double least = kInfinity;
    ForEachShortfall(Side::kPlayers, contenders, width,
                     [&](PairId pair, double shortfall) {
                       if (!arm_shortfalls_.empty())
                         shortfall = std::max(shortfall, arm_shortfalls_[pair]);
                       if (shortfall < 0) Eliminate(pair);
                       least = std::min(least, shortfall);
                     });
    if (least < 0)
      std::erase_if(contenders, [this](const Contender& each) {
        return eliminated_[each.pair];
      });
    if (contenders.empty()) return kNever;
    if (least < 0 || !view().settings.scale.bounded()) return round() + 1;
    // The width only grows, and a round cuts a shortfall by at most 1.
    return round() + 1 + static_cast<int64_t>(least);
  }

  void Eliminate(PairId pair) {
    for (const Side side : view().sides())
      frozen_.of(side)[pair] = view().state.tallies.of(side)[pair].mean();
    MarkEliminated(pair);
    --num_contenders_;
  }

  void MarkEliminated(PairId pair) {
    eliminated_[pair] = true;
    if (view().settings.algorithm != "uniform") SetActive(pair, false);
  }

  bool StoppingRuleHolds() {
    if (num_contenders_ == 0) return true;
    if (view().settings.algorithm != "improved") return false;
    CatchUpAll();
    const Scores scores = CurrentScores();
    const Preferences estimated(view().market, scores.players, scores.arms);
    const Matching matching = DeferredAcceptance(estimated, Side::kPlayers);
    for (PlayerId player = 0; player < view().market.num_players(); ++player) {
      for (const Contender& each : player_contenders_[player]) {
        if (each.pair == matching[player] ||
            estimated.Wants(each.pair, matching))
          return false;
      }
    }
    return true;
  }

  Scores CurrentScores() const override {
    Scores scores = view().Means();
    for (const Side side : view().sides()) {
      for (PairId pair = 0; pair < view().market.num_pairs(); ++pair) {
        if (eliminated_[pair]) scores.of(side)[pair] = frozen_.of(side)[pair];
      }
    }
    return scores;
  }

  bool Separated(const Claim& claim) const override {
    return eliminated_[claim.better] || eliminated_[claim.worse];
  }

  std::vector<uint8_t> eliminated_;  // By pair.
  Scores frozen_;                    // Of the eliminated pairs.

  std::vector<std::vector<Contender>> player_contenders_;
  std::vector<std::vector<Contender>> arm_contenders_;
  std::vector<double> arm_shortfalls_;  // By pair.
  int num_contenders_ = 0;
  bool finished_ = false;
};

Algorithm Variant(const char* name, int number) {
  return {.name = name,
          .number = number,
          .has_rounds = true,
          .saves = {{"next_checks", SavedShape::kIntegerByPlayer},
                    {"eliminated", SavedShape::kAscendingPairs},
                    {"player_scores", SavedShape::kRealByPair},
                    {"arm_scores", SavedShape::kRealByPairIfTwoSided}},
          .make = MakeStrategy<Elimination>};
}

REGISTER_ALGORITHM(Variant("uniform", 2));
REGISTER_ALGORITHM(Variant("elimination", 3));
REGISTER_ALGORITHM(Variant("improved", 4));

}  // namespace
}  // namespace stablemate
