#include "service/study/creation.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "engine/algorithm/setting_table.h"
#include "engine/base/number_phrase.h"
#include "engine/base/status_macros.h"
#include "engine/learner/simulated_forecast.h"
#include "engine/market/market_change.h"
#include "service/api/convert.h"
#include "service/api/history.h"
#include "service/study/pending_event.h"

namespace stablemate {
namespace {

// Whether `market` is the study's present market or its first one.
absl::StatusOr<bool> IsOwnMarket(Study& study, const Market& present,
                                 const Market& market) {
  if (study.header().summary.update_count() == 0) return market == present;
  if (const absl::StatusOr<Market> changed = ChangedMarket(present, market);
      changed.ok() && *changed == present)
    return true;
  ASSIGN_OR_RETURN(const auto first, study.store().LoadFirstMarket(study.id()));
  return market == *first;
}

// AlreadyExists unless `history` is empty, or the study has it or began with
// it.
absl::Status CheckOwnHistory(Study& study, const Learner& learner,
                             const v1::History& history) {
  ASSIGN_OR_RETURN(const HistorySet set,
                   ToHistorySet(history, learner.market(), learner.settings()));
  if (set.rewards.pairs.empty() ||
      set.fingerprint == study.header().first_history ||
      std::ranges::count(learner.state().history, set.fingerprint,
                         &HistorySet::fingerprint) > 0)
    return absl::OkStatus();
  return AlreadyExists(
      Message("study_has_other_history",
              "study {study} already exists, without these rewards as history "
              "{history}",
              Name(study.id()), Name(set.name))
          .WithRemedy("{command} adds or replaces a history",
                      Option{"study observe"}));
}

// What a caller can do whose study exists with another market or other
// settings.
Phrase HowToChange(const Learner& learner) {
  return learner.progress().noise_conflict
             ? Phrase(
                   "only its noise sd can change, to auto or a larger one, and "
                   "only with the certified algorithm")
             : Phrase(
                   "{command} changes a market or a tolerance, and for the "
                   "rest, export and delete it",
                   Option{"study update"});
}

void RestateNoise(Study& study, LearnerDriver& driver, const Settings& settings,
                  const DoneStatus& done) {
  PendingEvent event(StoredEvent::Kind::kNoise, driver);
  const std::optional<double> noise_sd = settings.scale.noise_sd;
  event.change().Add(
      {"noise_sd_changed", "the noise sd is now {noise_sd}",
       noise_sd ? AllDigitsPhrase("noise_sd", *noise_sd) : Phrase("auto")});
  driver.Apply(settings.scale);
  const v1::Settings restated = ToProto(settings);
  event.Commit(study, {.payload = &restated},
               [done](const auto& change) { done(change.status()); });
}

}  // namespace

absl::Status CreateFirstTime(Study& study, const StudySpec& spec,
                             const DoneStatus& done) {
  ASSIGN_OR_RETURN(HistorySet set,
                   ToHistorySet(*spec.history, *spec.market, spec.settings));
  StudyHeader& header = study.header();
  header.first_history = set.fingerprint;
  header.summary.set_replayed(spec.history->replayed());
  ASSIGN_OR_RETURN(std::unique_ptr<Learner> learner,
                   Learner::Create(spec.market, spec.settings, std::move(set)));
  header.summary.set_budget_warning(BudgetWarning(*learner));
  const LearnerDriver& driver = study.SetLearner(std::move(learner));
  const std::vector<HistorySet>& sets = driver.learner().state().history;
  if (sets.empty()) {
    study.Commit({.is_new = true, .learner = &driver.learner()}, done);
    return absl::OkStatus();
  }
  PendingEvent event(StoredEvent::Kind::kHistory, driver);
  event.stored().name = sets.front().name;
  // The learner had the history before it planned its first batch.
  event.stored().details.set_batch_was_open(false);
  event.change().Add(
      {"study_begins_with_history",
       "the study begins with history {history}, of {rewards}",
       Name(sets.front().name),
       CountedPhrase("rewards", sets.front().rewards.count(), "reward")});
  event.Commit(study, {.is_new = true, .payload = spec.history.get()},
               [done](const auto& change) { done(change.status()); });
  return absl::OkStatus();
}

absl::Status CreateAgain(Study& study, const StudySpec& spec,
                         const DoneStatus& done) {
  ASSIGN_OR_RETURN(LearnerDriver* const driver, study.driver());
  const Learner& learner = driver->learner();
  const StudyHeader& header = study.header();
  Settings settings = spec.settings;
  if (settings.max_matchings == header.first_max_matchings)
    settings.max_matchings = learner.settings().max_matchings;
  if (header.first_settings &&
      settings.tolerance == header.first_settings->tolerance())
    settings.tolerance = learner.settings().tolerance;
  ASSIGN_OR_RETURN(const bool same_market,
                   IsOwnMarket(study, learner.market(), *spec.market));
  if (!same_market) {
    const bool has_prior =
        spec.market->has_prior() || learner.market().has_prior();
    return AlreadyExists(
        Message("study_has_other_market",
                "study {study} already exists with another market{prior}",
                Name(study.id()), has_prior ? Phrase(" or prior") : Phrase())
            .WithRemedy(HowToChange(learner)));
  }
  const bool restates_noise = learner.CanRestateNoise(settings);
  if (settings != learner.settings() && !restates_noise) {
    return AlreadyExists(
        Message(
            "study_has_other_settings",
            "study {study} already exists with other settings ({differences})",
            Name(study.id()), Differences(learner.settings(), settings))
            .WithRemedy(HowToChange(learner)));
  }
  RETURN_IF_ERROR(CheckOwnHistory(study, learner, *spec.history));
  if (restates_noise) {
    RestateNoise(study, *driver, settings, done);
  } else {
    done(absl::OkStatus());
  }
  return absl::OkStatus();
}

}  // namespace stablemate
