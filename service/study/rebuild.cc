#include "service/study/rebuild.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "engine/base/status_macros.h"
#include "engine/learner/learner_rebuilder.h"
#include "service/api/convert.h"
#include "service/api/history.h"
#include "service/study/batch_record.h"

namespace stablemate {
namespace {

class RecordReader {
 public:
  RecordReader(Store& store, const std::string& id, const Learner& present,
               const BatchAnswers* changed, LearnerRebuilder& rebuilder)
      : store_(store),
        id_(id),
        present_(present),
        changed_(changed),
        rebuilder_(rebuilder) {}

  absl::Status Run() {
    ASSIGN_OR_RETURN(const std::vector<StoredEvent> events,
                     store_.LoadEvents(id_));
    auto event = events.begin();
    for (int64_t batch_id = 1;; ++batch_id) {
      for (; event != events.end() && event->batch == batch_id; ++event) {
        rebuilder_.SetBatchOpen(event->details.batch_was_open());
        RETURN_IF_ERROR(Apply(*event));
      }
      if (batch_id > present_.progress().batches) break;
      ASSIGN_OR_RETURN(const BatchAnswers* answers, Read(batch_id));
      ASSIGN_OR_RETURN(const PairTallies rewards,
                       AddUp(*answers, ending_.unanswered(), /*invert=*/true));
      rebuilder_.AddBatch(rewards, !ending_.stage_goes_on());
    }
    if (event != events.end() || rebuilder_.market() != present_.market())
      return Misfit();
    return absl::OkStatus();
  }

 private:
  static absl::Status Misfit() {
    return DataLoss("the stored changes do not fit the study");
  }

  absl::StatusOr<const BatchAnswers*> Read(int64_t batch_id) {
    if (!answers_ || answers_->batch_id() != batch_id) {
      ASSIGN_OR_RETURN(StoredBatch stored, store_.LoadBatch(id_, batch_id));
      ASSIGN_OR_RETURN(answers_, RestoreBatch(present_, batch_id,
                                              stored.reports, stored.ending));
      ending_ = std::move(stored.ending);
    }
    return changed_ != nullptr && changed_->batch_id() == batch_id ? changed_
                                                                   : &*answers_;
  }

  absl::StatusOr<PairTallies> AddUp(const BatchAnswers& answers,
                                    const store::Slots& slots,
                                    bool invert) const {
    PairTallies sums = answers.AddUp(slots, invert, rebuilder_.market(),
                                     rebuilder_.settings().scale);
    if (std::ranges::count(sums.pairs, kNoPair) > 0) return Misfit();
    return sums;
  }

  absl::Status Apply(const StoredEvent& event) {
    using enum StoredEvent::Kind;
    if (event.kind == kHistory) {
      v1::History history;
      RETURN_IF_ERROR(store_.LoadPayload(event, history));
      ASSIGN_OR_RETURN(
          HistorySet set,
          ToHistorySet(history, rebuilder_.market(), rebuilder_.settings()));
      rebuilder_.Apply(std::move(set));
    } else if (event.kind == kLate) {
      ASSIGN_OR_RETURN(const BatchAnswers* answers,
                       Read(event.details.late_batch()));
      ASSIGN_OR_RETURN(PairTallies rewards,
                       AddUp(*answers, event.details.late(), /*invert=*/false));
      rebuilder_.Apply(LateRewards{std::move(rewards)});
    } else if (event.kind == kUpdate) {
      ASSIGN_OR_RETURN(auto market,
                       store_.LoadUpdatedMarket(event, rebuilder_.market()));
      rebuilder_.Apply(
          MarketUpdate{std::move(market), event.details.tolerance()});
    } else if (event.kind == kNoise) {
      v1::Settings message;
      RETURN_IF_ERROR(store_.LoadPayload(event, message));
      ASSIGN_OR_RETURN(const Settings settings, FromProto(message));
      rebuilder_.Apply(settings.scale);
    }
    return absl::OkStatus();
  }

  Store& store_;
  const std::string& id_;
  const Learner& present_;
  const BatchAnswers* changed_;
  LearnerRebuilder& rebuilder_;
  // The batch that was read last.
  std::optional<BatchAnswers> answers_;
  store::BatchEnd ending_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Learner>> RebuildLearner(
    Store& store, const StudyHeader& header, const Learner& present,
    const BatchAnswers* changed) {
  const std::string& id = header.summary.id();
  ASSIGN_OR_RETURN(
      const Settings settings,
      FromProto(header.first_settings.value_or(header.summary.settings())));
  ASSIGN_OR_RETURN(auto market, store.LoadFirstMarket(id));
  LearnerRebuilder rebuilder(std::move(market), settings);
  RETURN_IF_ERROR(RecordReader(store, id, present, changed, rebuilder).Run());
  return std::move(rebuilder).Finish(present);
}

}  // namespace stablemate
