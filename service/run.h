// A learner with its open batch: the part of a study that needs no threads,
// disk or network. Not thread-safe.

#ifndef SERVICE_RUN_H_
#define SERVICE_RUN_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "engine/learner.h"
#include "service/ledger.h"
#include "service/offer.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

class Run {
 public:
  explicit Run(std::unique_ptr<Learner> learner);

  const Learner& learner() const { return *learner_; }
  bool running() const { return learner_->Ask() != nullptr; }
  // Of the open batch; empty once the study has stopped.
  const Ledger& ledger() const { return ledger_; }
  v1::Progress progress() const;

  // As Ledger::Take, for the open batch. Its last reward hands the whole batch
  // to the learner: until then no reward counts, so quick ones cannot bias a
  // mean. `closed`, unless null, then receives the batch's ledger, if it has at
  // most kBatchTrials.
  absl::StatusOr<v1::Receipt> Take(const v1::Report& report, bool validate_only,
                                   std::optional<Ledger>* closed);

  // As Offer::NextPart.
  bool NextPart(PlayerFilter serves, OfferCursor& cursor, v1::Batch& part) {
    return offer_.NextPart(*learner_, ledger_, serves, cursor, part);
  }

  absl::Status RaiseBudget(int64_t max_matchings);
  void RestateNoise(const Settings& settings);

 private:
  void OpenNextBatch();

  std::unique_ptr<Learner> learner_;
  Ledger ledger_;
  Offer offer_;
};

}  // namespace stablemate

#endif  // SERVICE_RUN_H_
