// The methods of Learner that take in what happens besides its batches.

#include <algorithm>
#include <utility>

#include "engine/algorithm/algorithm.h"
#include "engine/learner/learner.h"
#include "engine/market/cover.h"
#include "engine/market/market_change.h"
#include "engine/stats/noise_check.h"

namespace stablemate {

absl::Status Learner::CheckTakesEvents(std::string_view what) const {
  if (AlgorithmOf(settings_).takes_events) return absl::OkStatus();
  return Invalid(Message("algorithm_takes_no_events",
                         "{algorithm} runs exactly as published, so it takes "
                         "no {what}; the default algorithm does",
                         settings_.algorithm, what));
}

void Learner::Apply(Event event) {
  if (Ask() == nullptr) {
    EndStage();  // The budget may have stopped one half way.
    state_.progress.stop_reason.reset();
  }
  SavedState saved = std::visit(
      [this](auto& happened) { return ApplyToState(std::move(happened)); },
      event);
  strategy_.reset();  // It refers to the market, which may be gone.
  strategy_ = AlgorithmOf(settings_).make(view(), std::move(saved));
}

SavedState Learner::ApplyToState(HistorySet set) {
  std::vector<HistorySet>& history = state_.history;
  if (history.empty()) state_.own_tallies = state_.tallies;
  const auto old = std::ranges::find(history, set.name, &HistorySet::name);
  if (old != history.end()) {
    state_.progress.history_rewards -= old->rewards.count();
    history.erase(old);
  }
  state_.progress.history_rewards += set.rewards.count();
  if (!set.rewards.pairs.empty()) history.push_back(std::move(set));
  state_.tallies = state_.own_tallies;
  for (const HistorySet& each : history)
    each.rewards.AddTo(state_.tallies, settings_.scale.bounded());
  if (history.empty()) state_.own_tallies = {};
  return strategy_->Save();
}

SavedState Learner::ApplyToState(const LateRewards& late) {
  state_.progress.history_rewards += late.rewards.count();
  late.rewards.AddTo(state_.tallies, settings_.scale.bounded());
  if (!state_.history.empty())
    late.rewards.AddTo(state_.own_tallies, settings_.scale.bounded());
  return strategy_->Save();
}

SavedState Learner::ApplyToState(MarketUpdate update) {
  const std::vector<PairId> new_ids = NewPairIds(*market_, *update.market);
  const NextMarket next{*update.market, update.tolerance, new_ids};
  SavedState saved = strategy_->SaveFor(next);
  for (Tallies* const tallies : {&state_.tallies, &state_.own_tallies})
    *tallies = {next.Renumbered(tallies->players),
                next.Renumbered(tallies->arms)};
  state_.asked = next.Renumbered(state_.asked);
  for (HistorySet& set : state_.history) {
    for (PairId& pair : set.rewards.pairs) pair = new_ids[pair];
  }
  state_.pairs_to_retry.clear();
  market_ = std::move(update.market);
  settings_.tolerance = update.tolerance;
  return saved;
}

SavedState Learner::ApplyToState(const RewardScale& scale) {
  const double factor = settings_.scale.unit() / scale.unit();
  const auto rescale = [factor](Tallies& tallies) {
    for (const Side side : kBothSides) {
      for (Tally& tally : tallies.of(side))
        tally = {tally.count, tally.sum * factor,
                 tally.squares * factor * factor};
    }
  };
  rescale(state_.tallies);
  rescale(state_.own_tallies);
  for (HistorySet& set : state_.history) rescale(set.rewards.tallies);
  settings_.scale = scale;
  return {};
}

void Learner::WithdrawBatch(const Tallies& tallies,
                            std::span<const int32_t> answered) {
  const Batch& batch = *Ask();
  Progress& progress = state_.progress;
  progress.missing_rewards += CloseBatch(tallies) - batch.total_trials();
  for (const int32_t trials : answered) progress.missing_rewards += trials;
  progress.matchings += CoverSize(*market_, batch.pairs, answered);
  AddToStage(batch, tallies);
  EndStage();
}

bool Learner::HasReasonToStop() const {
  return strategy_->Finished() || FindNoiseConflict(view());
}

void Learner::Reconsider() {
  if (Ask() != nullptr) return strategy_->Forecast(state_.progress);
  EndStage();
  if (!StopIfNoiseConflicts()) PlanStage();
}

}  // namespace stablemate
