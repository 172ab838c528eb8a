#include "service/study/history_sets.h"

#include <algorithm>
#include <ranges>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_join.h"
#include "engine/base/number_phrase.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "service/api/history.h"
#include "service/study/pending_event.h"
#include "service/study/reports.h"

namespace stablemate {
namespace {

constexpr size_t kMostHistorySets = 1000;
// A new set is compared with this many of the newest, each read from the store.
constexpr size_t kSetsCompared = 10;

Message UnknownSetWarning(const std::string& name,
                          const std::vector<HistorySet>& sets) {
  std::vector<std::string> names;
  for (const HistorySet& set : sets) names.push_back(Quote(set.name));
  return {"unknown_history",
          "the study has no history {history}; it has {sets}", Name(name),
          names.empty() ? "none" : absl::StrJoin(names, ", ")};
}

// AlreadyExists if another set, or all sets up to one, have the same rewards.
absl::Status CheckNotInOtherSets(const Learner& learner,
                                 const HistorySet& set) {
  uint64_t all_sets = 0;
  for (const HistorySet& other : learner.state().history) {
    if (other.name == set.name) continue;
    all_sets += other.fingerprint;
    if (other.fingerprint != set.fingerprint && all_sets != set.fingerprint)
      continue;
    return AlreadyExists(
        Message("history_repeats_set",
                "the study has the same rewards as history {history}{earlier}, "
                "and they would count twice",
                Name(other.name),
                other.fingerprint == set.fingerprint
                    ? Phrase()
                    : Phrase(" and the sets before it"))
            .WithRemedy("if they are new ones, add them to that set"));
  }
  return absl::OkStatus();
}

// AlreadyExists if the history is an export of this study. An export of another
// study has other rewards, or batches that this one lacks. An export of this
// study may differ from it by a few corrections.
absl::Status CheckNotOwnAnswers(Study& study, const Market& market,
                                const v1::History& history) {
  const std::vector<v1::Report> sample = SampleClaimedAnswers(history, market);
  const int64_t own =
      std::ranges::count_if(sample, [&study](const v1::Report& report) {
        return RepeatsOwnAnswer(study, report);
      });
  if (own == 0 || 10 * own < 9 * std::ssize(sample)) return absl::OkStatus();
  return AlreadyExists(Message("history_repeats_answers",
                               "these rewards are the study's own answers, and "
                               "as history they would count twice"));
}

// Adds the rewards that the set called `name` would lose, and warns of other
// sets that may overlap with `history`.
absl::Status CompareWithStoredSets(const Study& study, const Learner& learner,
                                   const v1::History& history,
                                   const std::string& name,
                                   ChangeBuilder& change) {
  if (!study.store().keeps_records()) return absl::OkStatus();
  size_t others = 0;
  for (const HistorySet& set : learner.state().history | std::views::reverse) {
    if (set.name != name && ++others > kSetsCompared) continue;
    ASSIGN_OR_RETURN(const v1::History stored,
                     study.store().LoadHistory(study.id(), set.name));
    if (set.name == name) {
      for (Message& loss : DescribeLosses(stored, history))
        change.Add(std::move(loss));
    } else if (BeginAlike(history, stored)) {
      change.Warn(Message("history_may_overlap",
                          "history {history} begins as history {other} does. "
                          "If they have the same trials, those now count "
                          "twice, which voids the guarantee",
                          Name(name), Name(set.name))
                      .WithRemedy("remove one of the two"));
    }
  }
  return absl::OkStatus();
}

// `old` is the set that `set` replaces, or null. A set without rewards removes
// it.
Message DescribeSetChange(const HistorySet* old, const HistorySet& set) {
  const auto size = [](const HistorySet& counted) {
    return CountedPhrase("rewards", counted.rewards.count(), "reward");
  };
  if (old == nullptr)
    return {"history_added", "history {history} is added, with {rewards}",
            Name(set.name), size(set)};
  if (set.rewards.pairs.empty())
    return {"history_removed",
            "history {history} is removed, with its {rewards}", Name(set.name),
            size(*old)};
  return {"history_replaced",
          "history {history} is replaced: it has {rewards} in place of "
          "{old_rewards}",
          Name(set.name), size(set), old->rewards.count()};
}

}  // namespace

absl::Status ObserveHistory(Study& study, const v1::ObserveRequest& request,
                            const Done<v1::Change>& done) {
  ASSIGN_OR_RETURN(LearnerDriver* const driver, study.driver());
  const Learner& learner = driver->learner();
  const v1::History& history = request.history();
  RETURN_IF_ERROR(learner.CheckTakesEvents("history"));
  ASSIGN_OR_RETURN(HistorySet set,
                   ToHistorySet(history, learner.market(), learner.settings()));
  if (set.rewards.pairs.empty() != request.remove()) {
    return Invalid(
        request.remove()
            ? Message(
                  "removal_has_rewards",
                  "history {history} is to be removed, so it takes no rewards",
                  Name(set.name))
            : Message("history_empty", "history {history} has no reward",
                      Name(set.name)));
  }
  const std::vector<HistorySet>& sets = learner.state().history;
  const auto old = std::ranges::find(sets, set.name, &HistorySet::name);
  const bool is_new = old == sets.end();
  PendingEvent event(StoredEvent::Kind::kHistory, *driver);
  if (is_new ? request.remove() : old->fingerprint == set.fingerprint) {
    if (is_new) event.change().Warn(UnknownSetWarning(set.name, sets));
    done(WithText(event.change().Build()));
    return absl::OkStatus();
  }
  if (is_new && sets.size() == kMostHistorySets) {
    return ResourceExhausted(Message("too_many_history_sets",
                                     "a study has at most {limit} history sets",
                                     kMostHistorySets)
                                 .WithRemedy("join some"));
  }
  event.change().Add(DescribeSetChange(is_new ? nullptr : &*old, set));
  if (!request.remove()) {
    RETURN_IF_ERROR(CheckNotInOtherSets(learner, set));
    RETURN_IF_ERROR(CheckNotOwnAnswers(study, learner.market(), history));
    RETURN_IF_ERROR(CompareWithStoredSets(study, learner, history, set.name,
                                          event.change()));
  }
  if (is_new) RETURN_IF_ERROR(study.reservation().Grow(HistoryBytes(set)));
  if (history.replayed()) study.header().summary.set_replayed(true);
  event.stored().name = set.name;
  driver->Apply(std::move(set));
  event.Commit(study, {.payload = &history}, done);
  return absl::OkStatus();
}

}  // namespace stablemate
