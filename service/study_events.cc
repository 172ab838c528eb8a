// The methods of Study that add history, update the market and close a batch
// early, and that record each such event.

#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <utility>

#include "absl/time/clock.h"
#include "engine/market_change.h"
#include "engine/quote.h"
#include "engine/setting_table.h"
#include "engine/status_macros.h"
#include "service/convert.h"
#include "service/history.h"
#include "service/log.h"
#include "service/study.h"

namespace stablemate {
namespace {

constexpr int kMostLines = 1000;
constexpr size_t kMostHistorySets = 1000;
// Fewer rewards may be another set's first ones by chance.
constexpr int64_t kLeastRewardsToRecognise = 20;

void LimitLines(v1::Change& change) {
  const int excess = change.lines_size() - kMostLines;
  if (excess <= 0) return;
  change.mutable_lines()->DeleteSubrange(kMostLines, excess);
  change.add_lines(absl::StrCat("and ", excess, " more"));
}

// Empty if the study stands where it stood.
std::string NewStanding(const v1::Progress& before, const v1::Progress& after) {
  const bool conflict = after.has_noise_conflict();
  if (before.status() == after.status() &&
      before.has_noise_conflict() == conflict)
    return "";
  if (conflict)
    return "the study has stopped: its rewards contradict the noise sd";
  if (after.status() == v1::STUDY_STATUS_CERTIFIED)
    return "the study is now certified";
  const std::string lost = before.status() == v1::STUDY_STATUS_CERTIFIED
                               ? "the study is no longer certified, and "
                               : "the study ";
  return lost + (after.status() == v1::STUDY_STATUS_RUNNING
                     ? "is open again"
                     : "has spent its budget");
}

}  // namespace

Study::Draft Study::NewDraft(StoredEvent::Kind kind) const {
  Draft draft{{.batch = driver_->answers().batch_id(), .kind = kind},
              driver_->progress()};
  draft.event.details.set_batch_was_open(driver_->running());
  return draft;
}

void Study::CommitEvent(Draft draft, StoreChange change,
                        const Done<v1::Change>& done) {
  v1::Change& said = draft.change;
  *said.mutable_time() =
      google::protobuf::util::TimeUtil::NanosecondsToTimestamp(
          absl::GetCurrentTimeNanos());
  LimitLines(said);
  const v1::Progress& before = draft.before;
  const v1::Progress after = driver_->progress();
  if (after.batches() > before.batches() && before.pending_rewards() > 0) {
    said.add_lines(absl::StrCat(
        "batch ", after.batches(), " has closed with ",
        Counted(before.pending_rewards(), "trial"),
        " unanswered; a reward that still comes counts as history"));
  }
  if (std::string line = NewStanding(before, after); !line.empty())
    said.add_lines(std::move(line));
  change.learner = &driver_->learner();
  change.event = &draft.event;
  change.change = &said;
  Commit(std::move(change), [this, done, said](const absl::Status& status) {
    if (!status.ok()) return done(status);
    Log(LogLevel::kInfo, "study_changed",
        {{"study", id_}, {"first_line", said.lines(0)}});
    done(said);
  });
}

// An export of another study has other rewards, or batches that this one lacks.
absl::Status Study::CheckNotOwnAnswers(const v1::History& history) {
  int64_t first = INT64_MAX;
  int64_t last = 0;
  for (const v1::PairRewards& entry : history.pairs()) {
    for (const int64_t batch_id : entry.batch_ids()) {
      if (batch_id > 0) first = std::min(first, batch_id);
      last = std::max(last, batch_id);
    }
  }
  if (last == 0) return absl::OkStatus();
  for (const int64_t batch_id : {last, first}) {
    const absl::StatusOr<Taken> taken =
        Take(ClaimedAnswers(history, driver_->learner().market(), batch_id),
             {.validate_only = true});
    if (!taken.ok() || taken->receipt.accepted() > 0) return absl::OkStatus();
  }
  return absl::AlreadyExistsError(
      "these rewards are the study's own answers, and as history they would "
      "count twice");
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
    if (is_new) draft.change.add_warnings("the study has no " + name);
    done(std::move(draft.change));
    return absl::OkStatus();
  }
  for (const HistorySet& other : sets) {
    if (other.name == set.name) continue;
    if (other.fingerprint == set.fingerprint) {
      return absl::AlreadyExistsError(absl::StrCat(
          "the study has the same rewards as history ", Quote(other.name),
          ", and they would count twice. If they are new ones, add them to "
          "that set"));
    }
    if (const int64_t count = other.rewards.count();
        count >= kLeastRewardsToRecognise && count < set.rewards.count() &&
        BeginsWith(history, learner.market(), other)) {
      draft.change.add_warnings(absl::StrCat(
          name, " begins with all the rewards of history ", Quote(other.name),
          ". If they are the same trials, they now count twice, which voids "
          "the "
          "guarantee: remove the shorter set"));
    }
  }
  RETURN_IF_ERROR(CheckNotOwnAnswers(history));
  if (is_new && sets.size() == kMostHistorySets) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "a study has at most ", kMostHistorySets, " history sets; join some"));
  }
  if (is_new) RETURN_IF_ERROR(memory_.Grow(HistoryBytes(set)));

  const std::string size = Counted(set.rewards.count(), "reward");
  draft.change.add_lines(
      is_new             ? absl::StrCat(name, " is added, with ", size)
      : request.remove() ? absl::StrCat(name, " is removed, with its ",
                                        Counted(old->rewards.count(), "reward"))
                         : absl::StrCat(name, " is replaced: it has ", size,
                                        " in place of ", old->rewards.count()));
  if (!is_new && !request.remove() &&
      !BeginsWith(history, learner.market(), *old)) {
    draft.change.add_lines(
        "some of its earlier rewards are gone, changed or in another order; "
        "to keep both sets, give each its own name");
  }
  draft.event.name = set.name;
  driver_->Apply(std::move(set));
  CommitEvent(std::move(draft), {.payload = &history}, done);
  return absl::OkStatus();
}

absl::Status Study::Update(const v1::UpdateStudyRequest& request,
                           const Done<v1::Change>& done) {
  RETURN_IF_ERROR(driver().status());
  const Learner& learner = driver_->learner();
  RETURN_IF_ERROR(learner.CheckTakesEvents("updates"));
  if (!request.has_market() && !request.has_tolerance())
    return Invalid("an update needs a market, a tolerance or both");
  Settings settings = learner.settings();
  if (request.has_tolerance()) settings.tolerance = request.tolerance();
  RETURN_IF_ERROR(ValidateSettings(settings));
  MarketUpdate update{learner.shared_market(), settings.tolerance};
  Draft draft = NewDraft(StoredEvent::Kind::kUpdate);
  if (request.has_market()) {
    ASSIGN_OR_RETURN(const auto sent, MakeMarket(request.market()));
    ASSIGN_OR_RETURN(Market market, ChangedMarket(learner.market(), *sent));
    for (std::string& line :
         DescribeChange(learner.market(), market, !settings.two_sided))
      draft.change.add_lines(std::move(line));
    update.market = std::make_shared<const Market>(std::move(market));
  }
  if (const double old = learner.settings().tolerance;
      old != settings.tolerance) {
    draft.change.add_lines(absl::StrCat("the tolerance went from ",
                                        AllDigits(old), " to ",
                                        AllDigits(settings.tolerance)));
  }
  if (request.validate_only() || draft.change.lines().empty()) {
    LimitLines(draft.change);
    done(std::move(draft.change));
    return absl::OkStatus();
  }
  if (const int64_t growth =
          StudyBytes(ToStudyProto(*update.market, settings)) -
          StudyBytes(CurrentSummary());
      growth > 0)
    RETURN_IF_ERROR(memory_.Grow(growth));

  // In the record, the withdrawn batch comes before the update.
  driver_->Withdraw();
  draft.event = NewDraft(StoredEvent::Kind::kUpdate).event;
  draft.event.details.set_tolerance(update.tolerance);
  driver_->Apply(std::move(update));
  ++update_count_;
  CommitEvent(std::move(draft), {.payload = &request.market()},
              [this, done](const absl::StatusOr<v1::Change>& change) {
                if (change.ok()) {
                  for (const auto& follower : std::vector(followers_))
                    follower->OnUpdate();
                }
                done(change);
              });
  return absl::OkStatus();
}

absl::Status Study::Advance(int64_t batch_id, const Done<v1::Change>& done) {
  RETURN_IF_ERROR(driver().status());
  RETURN_IF_ERROR(driver_->learner().CheckTakesEvents("early end of a batch"));
  const int64_t open = driver_->answers().batch_id();
  if (batch_id >= 1 && batch_id < open) {
    done(v1::Change());
    return absl::OkStatus();
  }
  if (!driver_->running())
    return FailedPrecondition("the study has stopped, so no batch is open");
  if (batch_id != open)
    return Invalid("batch ", batch_id, " was never asked: the open batch is ",
                   open);
  Draft draft = NewDraft(StoredEvent::Kind::kNote);
  RETURN_IF_ERROR(driver_->Advance());
  CommitEvent(std::move(draft), {}, done);
  return absl::OkStatus();
}

}  // namespace stablemate
