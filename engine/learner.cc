#include "engine/learner.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/algorithm.h"
#include "engine/batch_split.h"
#include "engine/cover.h"
#include "engine/hoeffding.h"
#include "engine/noise_check.h"
#include "engine/quote.h"
#include "engine/setting_table.h"
#include "engine/state_check.h"
#include "engine/status_macros.h"
#include "engine/student_radius.h"

namespace stablemate {
namespace {

Tallies EmptyTallies(size_t size, bool two_sided) {
  return {std::vector<Tally>(size), std::vector<Tally>(two_sided ? size : 0)};
}

absl::Status NoOpenBatch() {
  return FailedPrecondition("the study has stopped, so it takes no rewards");
}

absl::Status WrongCount() {
  return Invalid(
      "the number of rewards does not match "
      "the trials and sides of the open batch");
}

}  // namespace

absl::StatusOr<std::unique_ptr<Learner>> Learner::Create(
    std::shared_ptr<const Market> market, const Settings& settings) {
  RETURN_IF_ERROR(ValidateSettings(settings));
  LearnerState state{
      .tallies = EmptyTallies(market->num_pairs(), settings.two_sided),
      .asked = std::vector<int64_t>(market->num_pairs())};
  std::unique_ptr<Learner> learner(
      new Learner(std::move(market), settings, std::move(state)));
  learner->PlanStage();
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
  if (learner->progress().status == StudyStatus::kCertified)
    learner->StopIfNoiseConflicts();
  return learner;
}

Learner::Learner(std::shared_ptr<const Market> market, const Settings& settings,
                 LearnerState state)
    : market_(std::move(market)),
      settings_(settings),
      state_(std::move(state)),
      strategy_(AlgorithmOf(settings_).make(
          view(), std::exchange(state_.strategy, {}))) {}

const Batch* Learner::Ask() const {
  return state_.progress.status == StudyStatus::kRunning
             ? &state_.stage.batches.back()
             : nullptr;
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
          const PairId pair = batch->pairs[entry];
          return Invalid(
              "player ", Quote(market_->player_name(market_->player_of(pair))),
              " with arm ", Quote(market_->arm_name(market_->arm_of(pair))),
              ": ", scale.Check(values[slot]).message());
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
  int64_t trials = 0;
  int64_t rewards = 0;
  const int64_t repeats = batch->repeats;
  for (size_t entry = 0; entry < entries; ++entry) {
    const int64_t asked = batch->counts[entry] * repeats;
    state_.asked[batch->pairs[entry]] += asked;
    trials += asked;
    rewards += tallies.players[entry].count;
  }
  Progress& progress = state_.progress;
  progress.matchings += batch->matchings();
  progress.batches += 1;
  progress.rewards += rewards;
  progress.missing_rewards += trials - rewards;

  const bool whole_stage =
      state_.stage.batches.size() == 1 && state_.stage.tallies.players.empty();
  if (whole_stage && rewards == trials) {
    FinishStage(tallies);
  } else {
    ContinueStage(tallies);
  }
  return absl::OkStatus();
}

void Learner::RunAhead(int64_t matchings, TrialDrawer draw) {
  if (Ask() != nullptr && !settings_.two_sided &&
      state_.stage.tallies.players.empty() &&
      strategy_->RunAhead(matchings, draw, state_))
    PlanStage();
}

void Learner::ContinueStage(const Tallies& tallies) {
  Stage& stage = state_.stage;
  const Batch batch = std::move(stage.batches.back());
  stage.batches.pop_back();
  if (stage.tallies.players.empty())
    stage.tallies = EmptyTallies(stage.pairs.size(), settings_.two_sided);

  Batch lost;
  auto place = stage.pairs.begin();
  for (size_t entry = 0; entry < batch.pairs.size(); ++entry) {
    place = std::lower_bound(place, stage.pairs.end(), batch.pairs[entry]);
    for (const Side side : view().sides())
      stage.tallies.of(side)[place - stage.pairs.begin()].Add(
          tallies.of(side)[entry], settings_.scale.bounded());
    if (const int64_t missing =
            batch.trials(entry) - tallies.players[entry].count;
        missing > 0) {
      lost.pairs.push_back(batch.pairs[entry]);
      lost.counts.push_back(static_cast<int32_t>(missing));
    }
  }
  if (!strategy_->NeedsEveryReward()) {
    std::vector<PairId> owed;
    std::ranges::set_union(state_.owed, lost.pairs, std::back_inserter(owed));
    state_.owed = std::move(owed);
  } else if (!lost.pairs.empty()) {
    lost.cover_size = CoverSize(*market_, lost.pairs, lost.counts);
    stage.batches.push_back(std::move(lost));
  }

  if (stage.batches.empty()) {
    FinishStage(std::exchange(stage.tallies, {}));
  } else {
    FitOpenBatch();
    if (Ask() == nullptr) strategy_->Forecast(state_.progress);
  }
}

void Learner::FinishStage(const Tallies& tallies) {
  const std::vector<PairId>& pairs = state_.stage.pairs;
  strategy_->Settle(pairs, tallies);
  const bool bounded = settings_.scale.bounded();
  for (const Side side : view().sides()) {
    std::vector<Tally>& totals = state_.tallies.of(side);
    const std::vector<Tally>& added = tallies.of(side);
    for (size_t entry = 0; entry < pairs.size(); ++entry)
      totals[pairs[entry]].Add(added[entry], bounded);
  }
  state_.progress.rounds += state_.stage.rounds;
  strategy_->Observe(pairs);
  PlanStage();
}

void Learner::PlanStage() {
  Stage& stage = state_.stage;
  const bool finished = strategy_->Finished();
  if ((finished || ContradictNoiseSd(view(), stage.pairs)) &&
      StopIfNoiseConflicts())
    return;
  stage.batches.resize(1);  // Reuses the last batch's memory.
  stage.rounds = finished || view().budget_left() <= 0
                     ? 0
                     : strategy_->Plan(stage.batches.back());
  if (stage.rounds == 0) {
    stage = {};
    state_.progress.status =
        finished ? StudyStatus::kCertified : StudyStatus::kBudgetExhausted;
  } else {
    stage.pairs = stage.batches.back().pairs;
    state_.owed.clear();
    FitOpenBatch();
  }
  strategy_->Forecast(state_.progress);
}

bool Learner::StopIfNoiseConflicts() {
  Progress& progress = state_.progress;
  progress.noise_conflict = FindNoiseConflict(view());
  if (!progress.noise_conflict) return false;
  state_.stage = {};
  progress.status = StudyStatus::kBudgetExhausted;
  // These forecasts assumed the noise sd that the rewards now contradict.
  progress.open_comparisons.reset();
  progress.estimated_matchings_left.reset();
  progress.suggested_tolerance.reset();
  return true;
}

void Learner::FitOpenBatch() {
  if (view().budget_left() <= 0) {
    state_.progress.status = StudyStatus::kBudgetExhausted;
    return;
  }
  state_.progress.status = StudyStatus::kRunning;
  SplitLastBatch(*market_, view().batch_matchings(), view().batch_trials(),
                 state_.stage.batches);
}

absl::Status Learner::RaiseBudget(int64_t max_matchings) {
  if (const auto& conflict = state_.progress.noise_conflict) {
    return FailedPrecondition("a larger budget cannot help: ",
                              conflict->message);
  }
  if (max_matchings < settings_.max_matchings) {
    return Invalid("the budget is ", settings_.max_matchings,
                   " matchings and cannot be lowered to ", max_matchings);
  }
  Settings raised = settings_;
  raised.max_matchings = max_matchings;
  RETURN_IF_ERROR(ValidateSettings(raised));
  settings_ = raised;
  if (state_.progress.status != StudyStatus::kBudgetExhausted)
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

void Learner::RestateNoise(const Settings& settings) {
  const double factor = settings_.scale.unit() / settings.scale.unit();
  for (const Side side : view().sides()) {
    for (Tally& tally : state_.tallies.of(side))
      tally = {tally.count, tally.sum * factor,
               tally.squares * factor * factor};
  }
  settings_ = settings;
  strategy_ = AlgorithmOf(settings_).make(view(), {});
  if (!StopIfNoiseConflicts()) PlanStage();
}

Matching Learner::BestMatching() const { return strategy_->BestMatching(); }

std::vector<Comparison> Learner::Comparisons() const {
  const Certificate certificate = strategy_->Explain();
  std::vector<Comparison> comparisons;
  comparisons.reserve(certificate.claims.size());
  for (const auto& [claim, cost] : certificate.claims)
    comparisons.push_back({claim, cost == 0 && !progress().noise_conflict});
  std::ranges::sort(comparisons, {}, &Comparison::claim);
  return comparisons;
}

Estimate Learner::EstimateOf(Side side, PairId pair) const {
  const Tally tally =
      state_.tallies.of(side).empty() ? Tally() : view().AllRewards(side, pair);
  if (tally.count == 0) return {};
  const RewardScale& scale = settings_.scale;
  // Intervals on a scale that the rewards contradict would promise too much.
  const double radius =
      progress().noise_conflict ? INFINITY
      : scale.noise_sd_auto
          ? StudentRadius(tally, std::log(view().num_means() / settings_.delta))
          : HoeffdingRadius(view().num_means(), settings_.delta)(tally.count);
  const auto in_user_units = [&scale](double scaled) {
    return scale.ToUser(scale.bounded() ? std::clamp(scaled, 0.0, 1.0)
                                        : scaled);
  };
  const double worst = in_user_units(tally.mean() - radius);
  const double best = in_user_units(tally.mean() + radius);
  return {.samples = tally.count,
          .mean = in_user_units(tally.mean()),
          .low = std::min(worst, best),
          .high = std::max(worst, best)};
}

LearnerState Learner::Snapshot() const {
  LearnerState snapshot = state_;
  snapshot.strategy = strategy_->Save();
  return snapshot;
}

}  // namespace stablemate
