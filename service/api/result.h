// Makes the API's responses that report on a learner: a result, an assessment
// of a history, and a plan.

#ifndef SERVICE_API_RESULT_H_
#define SERVICE_API_RESULT_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "engine/learner/learner.h"
#include "stablemate/v1/service.pb.h"

namespace stablemate {

// A study's result at one moment, divided into the messages of ReadResult. It
// copies what it needs, so the learner may continue while the parts are read.
class ResultParts {
 public:
  ResultParts(const Learner& learner, v1::Study study,
              const v1::ReadResultRequest& request,
              bool with_confidence = true);

  const Market& market() const { return *market_; }
  v1::PairEstimate EstimateOf(PairId pair) const;

  // Adds the next part to `part`. False if none is left.
  bool Next(v1::ReadResultResponse& part);

  int64_t bytes() const {
    return static_cast<int64_t>(
        (rewards_.players.size() + rewards_.arms.size()) * sizeof(Tally) +
        comparisons_.size() * sizeof(Comparison));
  }

 private:
  v1::Estimate EstimateOf(Side side, PairId pair) const;
  template <typename Proto>
  void SetEstimates(PairId pair, Proto& message) const;

  std::shared_ptr<const Market> market_;
  v1::ReadResultResponse head_;  // What only the first part has.
  Matching matching_;
  std::vector<Confidence> confidences_;
  std::vector<Comparison> comparisons_;
  RewardScale scale_;
  double interval_nats_;
  Tallies rewards_;  // By pair.
  int64_t pairs_to_list_;
  int64_t next_item_ = 0;  // Counts the matches, then comparisons, then pairs.
};

// The result that `history` supports without any trial. InvalidArgument if it
// is empty, or does not suit the market and the settings.
absl::StatusOr<ResultParts> Assess(std::shared_ptr<const Market> market,
                                   const Settings& settings,
                                   const v1::History& history,
                                   const v1::ReadResultRequest& request);

// Estimates what different budgets would achieve on a market. `history` may be
// empty. See MakePlan() for the errors.
absl::StatusOr<v1::PlanResponse> PlanStudy(
    std::shared_ptr<const Market> market, const Settings& settings,
    const v1::History& history,
    const std::function<bool()>& is_wanted = nullptr);

}  // namespace stablemate

#endif  // SERVICE_API_RESULT_H_
