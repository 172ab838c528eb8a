#include "engine/learner/state_check.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "engine/algorithm/algorithm.h"
#include "engine/base/status_macros.h"
#include "engine/market/cover.h"

namespace stablemate {
namespace {

template <typename List>
bool AreAscending(const List& pairs) {
  return std::ranges::adjacent_find(pairs, std::greater_equal()) == pairs.end();
}

template <typename List>
bool ArePairs(const Market& market, const List& pairs) {
  return AreAscending(pairs) && std::ranges::all_of(pairs, [&](int64_t pair) {
           return market.CanMeet(pair);
         });
}

bool TalliesFit(const StudyView& view, const Tallies& tallies, size_t size) {
  const auto sound = [](const Tally& tally) {
    return tally.count >= 0 && std::isfinite(tally.sum + tally.squares);
  };
  return tallies.players.size() == size &&
         tallies.arms.size() == (view.settings.two_sided ? size : 0) &&
         std::ranges::all_of(tallies.players, sound) &&
         std::ranges::all_of(tallies.arms, sound);
}

bool HistoryFits(const StudyView& view) {
  const int pairs = view.market.num_pairs();
  const auto fits = [&](const HistorySet& set) {
    const std::vector<PairId>& listed = set.rewards.pairs;
    return !listed.empty() && AreAscending(listed) && listed.front() >= 0 &&
           listed.back() < pairs &&
           TalliesFit(view, set.rewards.tallies, listed.size());
  };
  const std::vector<HistorySet>& history = view.state.history;
  return TalliesFit(view, view.state.own_tallies,
                    history.empty() ? 0 : pairs) &&
         std::ranges::all_of(history, fits);
}

bool CountsFit(const LearnerState& state) {
  const Progress& progress = state.progress;
  return std::min({progress.matchings, progress.rounds, progress.batches,
                   progress.rewards, progress.missing_rewards,
                   state.stage.rounds, std::ranges::min(state.asked)}) >= 0;
}

bool StageFits(const StudyView& view) {
  const Stage& stage = view.state.stage;
  const auto batch_fits = [&](const Batch& batch) {
    return !batch.pairs.empty() && ArePairs(view.market, batch.pairs) &&
           std::ranges::includes(stage.pairs, batch.pairs) &&
           batch.counts.size() == batch.pairs.size() &&
           std::ranges::min(batch.counts) > 0 && batch.repeats > 0 &&
           batch.cover_size ==
               CoverSize(view.market, batch.pairs, batch.counts);
  };
  return ArePairs(view.market, stage.pairs) &&
         std::ranges::all_of(stage.batches, batch_fits) &&
         (stage.tallies == Tallies{} ||
          TalliesFit(view, stage.tallies, stage.pairs.size())) &&
         (view.state.progress.stop_reason || !stage.batches.empty());
}

bool ListFits(const StudyView& view, const std::string& name,
              SavedShape shape) {
  const Market& market = view.market;
  const SavedState& saved = view.state.strategy;
  const std::span<const double> reals = saved.Reals(name);
  if (shape == SavedShape::kAscendingPairs)
    return ArePairs(market, saved.Integers(name));
  if (shape == SavedShape::kIntegerByPlayer)
    return std::ssize(saved.Integers(name)) == market.num_players();
  const bool present =
      shape == SavedShape::kRealByPair || view.settings.two_sided;
  return std::ssize(reals) == (present ? market.num_pairs() : 0) &&
         std::ranges::none_of(reals, [](double x) { return std::isnan(x); });
}

bool StrategyFits(const StudyView& view) {
  const Algorithm& algorithm = AlgorithmOf(view.settings);
  for (const auto& [name, shape] : algorithm.saves) {
    if (!ListFits(view, name, shape)) return false;
  }
  return algorithm.saved_state_fits == nullptr ||
         algorithm.saved_state_fits(view, view.state.strategy);
}

absl::Status Misfit(const char* part) {
  return DataLoss("the stored ", part, " cannot belong to this study");
}

}  // namespace

absl::Status CheckState(const StudyView& view) {
  const size_t pairs = view.market.num_pairs();
  if (!TalliesFit(view, view.state.tallies, pairs) ||
      view.state.asked.size() != pairs)
    return Misfit("tallies");
  if (!HistoryFits(view)) return Misfit("history");
  if (!CountsFit(view.state)) return Misfit("counts");
  if (!ArePairs(view.market, view.state.pairs_to_retry) || !StageFits(view))
    return Misfit("batch");
  if (!StrategyFits(view)) return Misfit("algorithm state");
  return absl::OkStatus();
}

}  // namespace stablemate
