#include "engine/strategy.h"

#include <algorithm>
#include <array>
#include <limits>

namespace stablemate {

std::span<const Side> StudyView::sides() const {
  static constexpr std::array<Side, 2> kBoth = {Side::kPlayers, Side::kArms};
  return std::span(kBoth).first(settings.two_sided ? 2 : 1);
}

double StudyView::num_means() const {
  return static_cast<double>(sides().size()) * market.num_pairs();
}

int64_t StudyView::batch_matchings() const {
  return settings.max_batch_matchings == 0
             ? budget_left()
             : std::min(budget_left(), settings.max_batch_matchings);
}

int64_t StudyView::batch_trials() const {
  return std::max<int64_t>(kBatchTrials, market.num_pairs());
}

Tally StudyView::AllRewards(Side side, PairId pair) const {
  Tally tally = state.tallies.of(side)[pair];
  const Stage& stage = state.stage;
  if (stage.tallies.players.empty()) return tally;
  const auto found = std::ranges::lower_bound(stage.pairs, pair);
  if (found != stage.pairs.end() && *found == pair)
    tally += stage.tallies.of(side)[found - stage.pairs.begin()];
  return tally;
}

Scores StudyView::Means() const {
  Scores means;
  for (const Side side : sides()) {
    means.of(side).reserve(market.num_pairs());
    for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
      const Tally tally = AllRewards(side, pair);
      means.of(side).push_back(tally.count > 0
                                   ? tally.mean()
                                   : std::numeric_limits<double>::lowest());
    }
  }
  return means;
}

}  // namespace stablemate
