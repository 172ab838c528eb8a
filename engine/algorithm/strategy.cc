#include "engine/algorithm/strategy.h"

#include <algorithm>
#include <limits>

namespace stablemate {

Tally StudyView::AllRewards(Side side, PairId pair) const {
  Tally tally = state.tallies.of(side)[pair];
  const Stage& stage = state.stage;
  if (stage.tallies.players.empty()) return tally;
  const auto found = std::ranges::lower_bound(stage.pairs, pair);
  if (found != stage.pairs.end() && *found == pair)
    tally.Add(stage.tallies.of(side)[found - stage.pairs.begin()],
              settings.scale.bounded());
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
