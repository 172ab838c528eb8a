// The methods of Study that take history, and see that no reward counts twice.

#include <algorithm>
#include <ranges>
#include <utility>

#include "absl/strings/str_join.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "service/api/history.h"
#include "service/study/study.h"

namespace stablemate {
namespace {

constexpr size_t kMostHistorySets = 1000;
// A new set is compared with this many of the newest, each read from the store.
constexpr size_t kSetsCompared = 10;

std::string NamesOf(const std::vector<HistorySet>& sets) {
  std::vector<std::string> names;
  for (const HistorySet& set : sets) names.push_back(Quote(set.name));
  return names.empty() ? "none" : absl::StrJoin(names, ", ");
}

}  // namespace

absl::Status Study::CheckNotCountedYet(const v1::History& history,
                                       const HistorySet& set) {
  uint64_t all_sets = 0;
  for (const HistorySet& other : driver_->learner().state().history) {
    if (other.name == set.name) continue;
    all_sets += other.fingerprint;
    if (other.fingerprint != set.fingerprint && all_sets != set.fingerprint)
      continue;
    return absl::AlreadyExistsError(absl::StrCat(
        "the study has the same rewards as history ", Quote(other.name),
        other.fingerprint == set.fingerprint ? "" : " and the sets before it",
        ", and they would count twice. If they are new ones, add them to that "
        "set"));
  }
  // An export of another study has other rewards, or batches that this one
  // lacks. One of this study may differ from it by a few corrections.
  const std::vector<v1::Report> sample =
      SampleClaimedAnswers(history, driver_->learner().market());
  const int64_t own =
      std::ranges::count_if(sample, [this](const v1::Report& report) {
        const absl::StatusOr<AcceptedReport> accepted =
            Accept(report, {.validate_only = true});
        return accepted.ok() && accepted->receipt.duplicates() > 0;
      });
  if (own == 0 || 10 * own < 9 * std::ssize(sample)) return absl::OkStatus();
  return absl::AlreadyExistsError(
      "these rewards are the study's own answers, and as history they would "
      "count twice");
}

absl::Status Study::CompareWithStoredSets(const v1::History& history,
                                          const std::string& name,
                                          v1::Change& change) {
  if (!store().keeps_records()) return absl::OkStatus();
  size_t others = 0;
  for (const HistorySet& set :
       driver_->learner().state().history | std::views::reverse) {
    if (set.name != name && ++others > kSetsCompared) continue;
    ASSIGN_OR_RETURN(const v1::History stored,
                     resources_.store->LoadHistory(id_, set.name));
    if (set.name == name) {
      for (const Message& line : DescribeLosses(stored, history))
        change.add_lines(line.Text());
    } else if (BeginAlike(history, stored)) {
      change.add_warnings(absl::StrCat("history ", Quote(name),
                                       " begins as history ", Quote(set.name),
                                       " does. If they have the same trials, "
                                       "those now count twice, which voids "
                                       "the guarantee: remove one of the two"));
    }
  }
  return absl::OkStatus();
}

absl::Status Study::Observe(const v1::ObserveRequest& request,
                            const Done<v1::Change>& done) {
  RETURN_IF_ERROR(driver().status());
  const Learner& learner = driver_->learner();
  const v1::History& history = request.history();
  RETURN_IF_ERROR(learner.CheckTakesEvents("history"));
  ASSIGN_OR_RETURN(HistorySet set,
                   ToHistorySet(history, learner.market(), learner.settings()));
  const std::string name = "history " + Quote(set.name);
  if (set.rewards.pairs.empty() != request.remove())
    return Invalid(name, request.remove()
                             ? " is to be removed, so it takes no rewards"
                             : " has no reward");
  const std::vector<HistorySet>& sets = learner.state().history;
  const auto old = std::ranges::find(sets, set.name, &HistorySet::name);
  const bool is_new = old == sets.end();
  Draft draft = NewDraft(StoredEvent::Kind::kHistory);
  if (is_new ? request.remove() : old->fingerprint == set.fingerprint) {
    if (is_new)
      draft.change.add_warnings("the study has no " + name + "; it has " +
                                NamesOf(sets));
    done(std::move(draft.change));
    return absl::OkStatus();
  }
  if (is_new && sets.size() == kMostHistorySets) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "a study has at most ", kMostHistorySets, " history sets; join some"));
  }
  const std::string size = Counted(set.rewards.count(), "reward");
  if (request.remove()) {
    draft.change.add_lines(
        absl::StrCat(name, " is removed, with its ",
                     Counted(old->rewards.count(), "reward")));
  } else {
    RETURN_IF_ERROR(CheckNotCountedYet(history, set));
    draft.change.add_lines(is_new ? absl::StrCat(name, " is added, with ", size)
                                  : absl::StrCat(name, " is replaced: it has ",
                                                 size, " in place of ",
                                                 old->rewards.count()));
    RETURN_IF_ERROR(CompareWithStoredSets(history, set.name, draft.change));
  }
  if (is_new) RETURN_IF_ERROR(memory_.Grow(HistoryBytes(set)));
  replayed_ |= history.replayed();
  draft.event.name = set.name;
  driver_->Apply(std::move(set));
  CommitEvent(std::move(draft), {.payload = &history}, done);
  return absl::OkStatus();
}

}  // namespace stablemate
