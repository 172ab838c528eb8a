// The methods of Study that create it, for the first time or again.

#include <algorithm>
#include <utility>

#include "engine/algorithm/setting_table.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "engine/learner/simulated_forecast.h"
#include "engine/market/market_change.h"
#include "service/api/convert.h"
#include "service/api/history.h"
#include "service/runtime/log.h"
#include "service/study/study.h"

namespace stablemate {

void Study::Start(StudySpec spec, const DoneStatus& done) {
  const auto started =
      [this, done, algorithm = spec.settings.algorithm,
       pairs = spec.market->num_pairs()](const absl::Status& status) {
        if (status.ok()) {
          Log(LogLevel::kInfo, "study_created",
              {{"study", id_}, {"algorithm", algorithm}, {"pairs", pairs}});
        } else {
          Close(status);
        }
        done(status);
      };
  strand_->Resume([self = shared_from_this(), spec = std::move(spec), started] {
    if (const absl::Status status = self->Begin(spec, started); !status.ok())
      started(status);
  });
}

absl::Status Study::Begin(const StudySpec& spec, const DoneStatus& done) {
  ASSIGN_OR_RETURN(HistorySet set,
                   ToHistorySet(*spec.history, *spec.market, spec.settings));
  Draft draft{
      {.batch = 1, .kind = StoredEvent::Kind::kHistory, .name = set.name}};
  draft.change.add_lines(absl::StrCat("the study begins with history ",
                                      Quote(set.name), ", of ",
                                      Counted(set.rewards.count(), "reward")));
  first_history_ = set.fingerprint;
  replayed_ = spec.history->replayed();
  first_settings_ = ToProto(spec.settings);

  ASSIGN_OR_RETURN(std::unique_ptr<Learner> learner,
                   Learner::Create(spec.market, spec.settings, std::move(set)));
  budget_warning_ = BudgetWarning(*learner);
  driver_ = std::make_unique<LearnerDriver>(std::move(learner),
                                            !store().keeps_records());
  if (driver_->learner().state().history.empty()) {
    Commit({.is_new = true, .learner = &driver_->learner()}, done);
  } else {
    draft.before = driver_->progress();
    CommitEvent(std::move(draft),
                {.is_new = true, .payload = spec.history.get()},
                [done](const auto& change) { done(change.status()); });
  }
  return absl::OkStatus();
}

absl::StatusOr<bool> Study::IsOwnMarket(const Market& market) {
  const Market& present = driver_->learner().market();
  if (update_count_ == 0) return market == present;
  if (const absl::StatusOr<Market> changed = ChangedMarket(present, market);
      changed.ok() && *changed == present)
    return true;

  ASSIGN_OR_RETURN(const auto first, resources_.store->LoadFirstMarket(id_));
  return market == *first;
}

absl::Status Study::CheckOwnHistory(const v1::History& history) {
  const Learner& learner = driver_->learner();
  ASSIGN_OR_RETURN(const HistorySet set,
                   ToHistorySet(history, learner.market(), learner.settings()));
  if (set.rewards.pairs.empty() || set.fingerprint == first_history_ ||
      std::ranges::count(learner.state().history, set.fingerprint,
                         &HistorySet::fingerprint) > 0)
    return absl::OkStatus();
  return absl::AlreadyExistsError(absl::StrCat(
      "study ", Quote(id_),
      " already exists, without these rewards as history ", Quote(set.name),
      "; study observe adds or replaces a history"));
}

void Study::CreateAgain(const StudySpec& spec, const DoneStatus& done) {
  if (const absl::Status status = driver().status(); !status.ok())
    return done(status);
  const Learner& learner = driver_->learner();
  Settings settings = spec.settings;
  if (settings.max_matchings == first_max_matchings_)
    settings.max_matchings = learner.settings().max_matchings;
  if (first_settings_ && settings.tolerance == first_settings_->tolerance())
    settings.tolerance = learner.settings().tolerance;
  const absl::StatusOr<bool> same_market = IsOwnMarket(*spec.market);
  if (!same_market.ok()) return done(same_market.status());
  const bool restates_noise = learner.CanRestateNoise(settings);
  if (!*same_market || (settings != learner.settings() && !restates_noise)) {
    return done(absl::AlreadyExistsError(absl::StrCat(
        "study ", Quote(id_), " already exists with ",
        *same_market ? "other settings (" +
                           Differences(learner.settings(), settings) + ")"
        : spec.market->has_prior() || learner.market().has_prior()
            ? "another market or prior"
            : "another market",
        learner.progress().noise_conflict
            ? "; only its noise sd can change, to auto or a larger one, and "
              "only "
              "with the certified algorithm"
            : "; study update changes a market or a tolerance, and for the "
              "rest, export and delete it")));
  }
  if (const absl::Status status = CheckOwnHistory(*spec.history);
      !status.ok() || !restates_noise)
    return done(status);
  Draft draft = NewDraft(StoredEvent::Kind::kNoise);
  draft.change.add_lines(absl::StrCat(
      "the noise sd is now ",
      settings.scale.noise_sd ? AllDigits(*settings.scale.noise_sd) : "auto"));
  driver_->Apply(settings.scale);
  const v1::Settings restated = ToProto(settings);
  CommitEvent(std::move(draft), {.payload = &restated},
              [done](const auto& change) { done(change.status()); });
}

}  // namespace stablemate
