// The methods of Study that update the market and close a batch
// early, and that record each such event.

#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <utility>

#include "absl/time/clock.h"
#include "engine/algorithm/setting_table.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "engine/market/market_change.h"
#include "service/api/convert.h"
#include "service/runtime/log.h"
#include "service/study/study.h"

namespace stablemate {
namespace {

constexpr int kMostLines = 1000;

void LimitLines(v1::Change& change) {
  const int excess = change.lines_size() - kMostLines;
  if (excess <= 0) return;
  change.mutable_lines()->DeleteSubrange(kMostLines, excess);
  change.add_lines(absl::StrCat("and ", excess, " more"));
}

void AddWarnings(const Market& before, const Market& after,
                 bool has_old_oracles, v1::Change& change) {
  const auto most_seats = [](const Market& market) {
    int most = 0;
    for (ArmId arm = 0; arm < market.num_arms(); ++arm)
      most = std::max(most, market.capacity(arm));
    return most;
  };
  if (most_seats(before) > 1 && most_seats(after) == 1)
    change.add_warnings(
        "no arm has more than one seat now; if the capacities were left out, "
        "update again with them");
  if (has_old_oracles && after.num_players() + after.num_arms() >
                             before.num_players() + before.num_arms())
    change.add_warnings(
        "an oracle of release 0.1.0 has attached, and cannot serve newcomers "
        "until it is started again");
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

void Study::CommitEvent(Draft draft, StoreWrite change,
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
    for (const Message& line : MarketDifferences(learner.market(), market,
                                                 !settings.two_sided, INT64_MAX)
                                   .first)
      draft.change.add_lines(line.Text());
    AddWarnings(learner.market(), market, !names_known_.empty(), draft.change);
    update.market = std::make_shared<const Market>(std::move(market));
  }
  if (const double old = learner.settings().tolerance;
      old != settings.tolerance) {
    draft.change.add_lines(absl::StrCat("the tolerance went from ",
                                        AllDigits(old), " to ",
                                        AllDigits(settings.tolerance)));
  }
  if (request.has_tolerance() && PromisesNothing(settings))
    draft.change.add_warnings(PromisesNothingWarning().Text());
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
