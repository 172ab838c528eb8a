#include "service/study/updates.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "engine/algorithm/setting_table.h"
#include "engine/base/number_phrase.h"
#include "engine/base/status_macros.h"
#include "engine/market/market_change.h"
#include "service/api/convert.h"
#include "service/study/pending_event.h"

namespace stablemate {
namespace {

int MostSeats(const Market& market) {
  int most = 0;
  for (ArmId arm = 0; arm < market.num_arms(); ++arm)
    most = std::max(most, market.capacity(arm));
  return most;
}

void DescribeNewMarket(const Learner& learner, const Market& after,
                       bool has_legacy_oracles, ChangeBuilder& change) {
  const Market& before = learner.market();
  DifferenceList differences = MarketDifferences(
      before, after, !learner.settings().two_sided, ChangeBuilder::kMostListed);
  change.AddUnlisted(differences.count - std::ssize(differences.first));
  for (Message& difference : differences.first)
    change.Add(std::move(difference));
  if (MostSeats(before) > 1 && MostSeats(after) == 1) {
    change.Warn(
        Message("capacities_dropped", "no arm has more than one seat now")
            .WithRemedy(
                "if the capacities were left out, update again with them"));
  }
  if (has_legacy_oracles && after.num_players() + after.num_arms() >
                                before.num_players() + before.num_arms()) {
    change.Warn({"oracle_too_old",
                 "an oracle of release 0.1.0 has attached, and cannot serve "
                 "newcomers until it is started again"});
  }
}

}  // namespace

absl::Status ApplyUpdate(Study& study, const v1::UpdateStudyRequest& request,
                         const Done<v1::Change>& done) {
  ASSIGN_OR_RETURN(LearnerDriver* const driver, study.driver());
  const Learner& learner = driver->learner();
  RETURN_IF_ERROR(learner.CheckTakesEvents("updates"));
  if (!request.has_market() && !request.has_tolerance())
    return Invalid(Message("update_empty",
                           "an update needs a market, a tolerance or both"));
  Settings settings = learner.settings();
  if (request.has_tolerance()) settings.tolerance = request.tolerance();
  RETURN_IF_ERROR(ValidateSettings(settings));
  MarketUpdate update{learner.shared_market(), settings.tolerance};
  PendingEvent event(StoredEvent::Kind::kUpdate, *driver);
  ChangeBuilder& change = event.change();
  if (request.has_market()) {
    ASSIGN_OR_RETURN(const auto sent, MakeMarket(request.market()));
    ASSIGN_OR_RETURN(Market market, ChangedMarket(learner.market(), *sent));
    DescribeNewMarket(learner, market, !study.legacy_oracles().empty(), change);
    update.market = std::make_shared<const Market>(std::move(market));
  }
  if (const double old = learner.settings().tolerance;
      old != settings.tolerance) {
    change.Add({"tolerance_changed",
                "the tolerance went from {before} to {after}",
                AllDigitsPhrase("before", old),
                AllDigitsPhrase("after", settings.tolerance)});
  }
  if (request.has_tolerance() && PromisesNothing(settings))
    change.Warn(PromisesNothingWarning());
  if (request.validate_only() || change.empty()) {
    done(WithText(change.Build()));
    return absl::OkStatus();
  }
  v1::Study& summary = study.header().summary;
  if (const int64_t growth =
          StudyBytes(ToStudyProto(*update.market, settings)) -
          StudyBytes(summary);
      growth > 0)
    RETURN_IF_ERROR(study.reservation().Grow(growth));

  // In the record, the withdrawn batch comes before the update.
  driver->Withdraw();
  event.PlaceAtPresentBatch();
  event.stored().details.set_tolerance(update.tolerance);
  driver->Apply(std::move(update));
  summary.set_update_count(summary.update_count() + 1);
  event.Commit(study, {.payload = &request.market()},
               [&study, done](const absl::StatusOr<v1::Change>& committed) {
                 if (committed.ok()) study.followers().AnnounceUpdate();
                 done(committed);
               });
  return absl::OkStatus();
}

absl::Status CloseBatchEarly(Study& study, int64_t batch_id,
                             const Done<v1::Change>& done) {
  ASSIGN_OR_RETURN(LearnerDriver* const driver, study.driver());
  RETURN_IF_ERROR(driver->learner().CheckTakesEvents("early end of a batch"));
  if (batch_id >= 1 && batch_id < driver->answers().batch_id()) {
    done(v1::Change());
    return absl::OkStatus();
  }
  if (!driver->running())
    return FailedPrecondition(
        Message("no_open_batch", "the study has stopped, so no batch is open"));
  RETURN_IF_ERROR(driver->CheckIsOpen(batch_id));
  PendingEvent event(StoredEvent::Kind::kNote, *driver);
  RETURN_IF_ERROR(driver->Advance());
  event.Commit(study, {}, done);
  return absl::OkStatus();
}

absl::Status RaiseStudyBudget(Study& study, int64_t max_matchings,
                              const DoneStatus& done) {
  ASSIGN_OR_RETURN(LearnerDriver* const driver, study.driver());
  RETURN_IF_ERROR(driver->RaiseBudget(max_matchings));
  study.Commit({.learner = &driver->learner()}, done);
  return absl::OkStatus();
}

}  // namespace stablemate
