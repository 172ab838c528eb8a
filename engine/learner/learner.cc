#include "engine/learner/learner.h"

#include <algorithm>
#include <utility>

#include "engine/algorithm/algorithm.h"
#include "engine/algorithm/setting_table.h"
#include "engine/base/status_macros.h"
#include "engine/learner/state_check.h"
#include "engine/market/batch_split.h"
#include "engine/market/cover.h"
#include "engine/stats/noise_check.h"

namespace stablemate {
namespace {

absl::Status NoOpenBatch() {
  return FailedPrecondition(Message(
      "study_stopped", "the study has stopped, so it takes no rewards"));
}

absl::Status WrongCount() {
  return Invalid(Message("wrong_reward_count",
                         "the number of rewards does not match the trials and "
                         "sides of the open batch"));
}

}  // namespace

absl::StatusOr<std::unique_ptr<Learner>> Learner::Create(
    std::shared_ptr<const Market> market, const Settings& settings,
    HistorySet history) {
  RETURN_IF_ERROR(ValidateSettings(settings));
  std::unique_ptr<Learner> learner(new Learner(std::move(market), settings));
  if (learner->market().has_prior())
    RETURN_IF_ERROR(learner->CheckTakesEvents("prior"));
  if (const PairTallies& past = history.rewards; !past.pairs.empty()) {
    RETURN_IF_ERROR(learner->CheckTakesEvents("history"));
    // A simulator's reward is a function of the trial's number, so it would
    // otherwise repeat the history that it gave under the same seed.
    for (size_t entry = 0; entry < past.pairs.size(); ++entry)
      learner->state_.asked[past.pairs[entry]] =
          past.tallies.players[entry].count;
    learner->Apply(std::move(history));
  }
  learner->Reconsider();
  return learner;
}

absl::StatusOr<std::unique_ptr<Learner>> Learner::Restore(
    std::shared_ptr<const Market> market, const Settings& settings,
    LearnerState state) {
  RETURN_IF_ERROR(ValidateSettings(settings));
  RETURN_IF_ERROR(CheckState({*market, settings, state}));
  std::unique_ptr<Learner> learner(
      new Learner(std::move(market), settings, std::move(state)));
  // A state stored by release 0.1.0 may be certified without the noise check.
  if (learner->progress().certified()) learner->StopIfNoiseConflicts();
  return learner;
}

Learner::Learner(std::shared_ptr<const Market> market, const Settings& settings)
    : Learner(market, settings,
              {.tallies = EmptyTallies(market->num_pairs(), settings.two_sided),
               .asked = std::vector<int64_t>(market->num_pairs())}) {}

Learner::Learner(std::shared_ptr<const Market> market, const Settings& settings,
                 LearnerState state)
    : market_(std::move(market)),
      settings_(settings),
      state_(std::move(state)),
      strategy_(AlgorithmOf(settings_).make(
          view(), std::exchange(state_.strategy, {}))) {}

const Batch* Learner::Ask() const {
  return state_.progress.stop_reason || state_.stage.batches.empty()
             ? nullptr
             : &state_.stage.batches.back();
}

absl::Status Learner::Tell(const Rewards& rewards) {
  ASSIGN_OR_RETURN(const Tallies tallies, AddUp(rewards));
  return TellTallies(tallies);
}

absl::StatusOr<Tallies> Learner::AddUp(const Rewards& rewards) const {
  const Batch* batch = Ask();
  if (batch == nullptr) return NoOpenBatch();
  const auto trials = static_cast<size_t>(batch->total_trials());
  if (rewards.players.size() != trials ||
      rewards.arms.size() != (settings_.two_sided ? trials : 0) ||
      (!rewards.missing.empty() && rewards.missing.size() != trials)) {
    return WrongCount();
  }
  const RewardScale scale = settings_.scale;
  Tallies tallies = EmptyTallies(batch->pairs.size(), settings_.two_sided);
  for (const Side side : view().sides()) {
    const std::vector<double>& values =
        side == Side::kPlayers ? rewards.players : rewards.arms;
    size_t slot = 0;
    for (size_t entry = 0; entry < batch->pairs.size(); ++entry) {
      Tally tally;
      for (const size_t end = slot + batch->trials(entry); slot < end; ++slot) {
        if (!rewards.missing.empty() && rewards.missing[slot]) continue;
        if (!scale.Allows(values[slot])) {
          return Invalid(
              MessageOf(scale.Check(values[slot]))
                  .WithPrefix(Phrase(
                      "{pair}: ", market_->PairPhrase(batch->pairs[entry]))));
        }
        tally.Add(scale.FromUser(values[slot]), scale.bounded());
      }
      tallies.of(side)[entry] = tally;
    }
  }
  return tallies;
}

absl::Status Learner::TellTallies(const Tallies& tallies) {
  const Batch* batch = Ask();
  if (batch == nullptr) return NoOpenBatch();
  const size_t entries = batch->pairs.size();
  if (tallies.players.size() != entries ||
      tallies.arms.size() != (settings_.two_sided ? entries : 0)) {
    return WrongCount();
  }
  const int64_t missing = CloseBatch(tallies);
  state_.progress.matchings += batch->matchings();
  state_.progress.missing_rewards += missing;
  const bool whole_stage =
      state_.stage.batches.size() == 1 && state_.stage.tallies.players.empty();
  if (whole_stage && missing == 0) {
    LearnFromStage(tallies);
    PlanStage();
  } else {
    ContinueStage(tallies);
  }
  return absl::OkStatus();
}

int64_t Learner::CloseBatch(const Tallies& tallies) {
  const Batch& batch = state_.stage.batches.back();
  int64_t trials = 0;
  int64_t rewards = 0;
  const int64_t repeats = batch.repeats;
  for (size_t entry = 0; entry < batch.pairs.size(); ++entry) {
    const int64_t asked = batch.counts[entry] * repeats;
    state_.asked[batch.pairs[entry]] += asked;
    trials += asked;
    rewards += tallies.players[entry].count;
  }
  state_.progress.batches += 1;
  state_.progress.rewards += rewards;
  return trials - rewards;
}

void Learner::RunAhead(int64_t matchings, TrialDrawer draw) {
  if (Ask() != nullptr && !settings_.two_sided &&
      state_.stage.tallies.players.empty() &&
      strategy_->RunAhead(matchings, draw, state_))
    PlanStage();
}

void Learner::AddToStage(const Batch& batch, const Tallies& tallies) {
  Stage& stage = state_.stage;
  if (stage.tallies.players.empty())
    stage.tallies = EmptyTallies(stage.pairs.size(), settings_.two_sided);
  auto place = stage.pairs.begin();
  for (size_t entry = 0; entry < batch.pairs.size(); ++entry) {
    place = std::lower_bound(place, stage.pairs.end(), batch.pairs[entry]);
    for (const Side side : view().sides())
      stage.tallies.of(side)[place - stage.pairs.begin()].Add(
          tallies.of(side)[entry], settings_.scale.bounded());
  }
}

void Learner::ContinueStage(const Tallies& tallies) {
  Stage& stage = state_.stage;
  const Batch batch = std::move(stage.batches.back());
  stage.batches.pop_back();
  AddToStage(batch, tallies);

  Batch lost;
  for (size_t entry = 0; entry < batch.pairs.size(); ++entry) {
    if (const int64_t missing =
            batch.trials(entry) - tallies.players[entry].count;
        missing > 0) {
      lost.pairs.push_back(batch.pairs[entry]);
      lost.counts.push_back(static_cast<int32_t>(missing));
    }
  }
  if (!strategy_->NeedsEveryReward()) {
    std::vector<PairId> pairs_to_retry;
    std::ranges::set_union(state_.pairs_to_retry, lost.pairs,
                           std::back_inserter(pairs_to_retry));
    state_.pairs_to_retry = std::move(pairs_to_retry);
  } else if (!lost.pairs.empty()) {
    lost.cover_size = CoverSize(*market_, lost.pairs, lost.counts);
    stage.batches.push_back(std::move(lost));
  }

  if (stage.batches.empty()) {
    LearnFromStage(std::exchange(stage.tallies, {}));
    PlanStage();
  } else {
    FitOpenBatch();
    if (Ask() == nullptr) strategy_->Forecast(state_.progress);
  }
}

void Learner::LearnFromStage(const Tallies& tallies) {
  const std::vector<PairId>& pairs = state_.stage.pairs;
  strategy_->ReceiveStageRewards(pairs, tallies);
  const bool bounded = settings_.scale.bounded();
  for (const Side side : view().sides()) {
    const std::vector<Tally>& added = tallies.of(side);
    for (Tallies* const kept : {&state_.tallies, &state_.own_tallies}) {
      std::vector<Tally>& totals = kept->of(side);
      if (totals.empty()) continue;
      for (size_t entry = 0; entry < pairs.size(); ++entry)
        totals[pairs[entry]].Add(added[entry], bounded);
    }
  }
  state_.progress.rounds += state_.stage.rounds;
  strategy_->Observe(pairs);
}

void Learner::EndStage() {
  if (!state_.stage.tallies.players.empty())
    LearnFromStage(std::exchange(state_.stage.tallies, {}));
  state_.stage = {};
}

void Learner::PlanStage() {
  Stage& stage = state_.stage;
  const bool finished = strategy_->Finished();
  if ((finished || ContradictNoiseSd(view(), stage.pairs)) &&
      StopIfNoiseConflicts())
    return;
  stage.batches.resize(1);  // Reuses the last batch's memory.
  stage.rounds = 0;
  if (!finished && view().budget_left() > 0) {
    strategy_->BeginStage();
    stage.rounds = strategy_->Plan(stage.batches.back());
  }
  if (stage.rounds == 0) {
    stage = {};
    state_.progress.stop_reason =
        finished ? StopReason::kCertified : StopReason::kBudgetSpent;
  } else {
    stage.pairs = stage.batches.back().pairs;
    if (Batch follow_up = strategy_->FollowUpBatch(stage.batches.back());
        !follow_up.pairs.empty()) {
      std::ranges::set_union(std::exchange(stage.pairs, {}), follow_up.pairs,
                             std::back_inserter(stage.pairs));
      stage.batches.insert(stage.batches.begin(), std::move(follow_up));
    }
    state_.pairs_to_retry.clear();
    FitOpenBatch();
  }
  strategy_->Forecast(state_.progress);
}

bool Learner::StopIfNoiseConflicts() {
  Progress& progress = state_.progress;
  progress.noise_conflict = FindNoiseConflict(view());
  if (!progress.noise_conflict) return false;
  state_.stage = {};
  progress.stop_reason = StopReason::kNoiseConflict;
  // These forecasts assumed the noise sd that the rewards now contradict.
  progress.open_comparisons.reset();
  progress.estimated_matchings_left.reset();
  progress.suggested_tolerance.reset();
  return true;
}

void Learner::FitOpenBatch() {
  if (view().budget_left() <= 0) {
    state_.progress.stop_reason = StopReason::kBudgetSpent;
    return;
  }
  state_.progress.stop_reason.reset();
  SplitLastBatch(*market_,
                 std::min(view().batch_matchings(), strategy_->BatchLimit()),
                 view().batch_trials(), state_.stage.batches);
}

absl::Status Learner::RaiseBudget(int64_t max_matchings) {
  if (const auto& conflict = state_.progress.noise_conflict) {
    return FailedPrecondition(Message("budget_cannot_help",
                                      "a larger budget cannot help: {conflict}",
                                      conflict->message));
  }
  if (max_matchings < settings_.max_matchings) {
    return Invalid(Message(
        "budget_lowered",
        "the budget is {budget} matchings and cannot be lowered to {value}",
        settings_.max_matchings, max_matchings));
  }
  Settings raised = settings_;
  raised.max_matchings = max_matchings;
  RETURN_IF_ERROR(ValidateSettings(raised));
  settings_ = raised;
  if (state_.progress.stop_reason != StopReason::kBudgetSpent)
    return absl::OkStatus();
  if (state_.stage.batches.empty()) {
    PlanStage();
  } else {
    FitOpenBatch();
    strategy_->Forecast(state_.progress);
  }
  return absl::OkStatus();
}

bool Learner::CanRestateNoise(const Settings& settings) const {
  Settings restated = settings_;
  restated.scale.noise_sd = settings.scale.noise_sd;
  restated.scale.noise_sd_auto = settings.scale.noise_sd_auto;
  return state_.progress.noise_conflict && restated == settings &&
         AlgorithmOf(settings_).Takes("noise_sd_auto") &&
         (settings.scale.noise_sd_auto ||
          settings.scale.noise_sd > settings_.scale.noise_sd);
}

std::unique_ptr<Learner> Learner::Fork(const Settings& settings) const {
  LearnerState state = Snapshot();
  state.stage.batches.clear();
  state.progress.stop_reason.reset();
  std::unique_ptr<Learner> copy(
      new Learner(market_, settings, std::move(state)));
  copy->Reconsider();
  return copy;
}

LearnerState Learner::Snapshot() const {
  LearnerState snapshot = state_;
  snapshot.strategy = strategy_->Save();
  return snapshot;
}

}  // namespace stablemate
