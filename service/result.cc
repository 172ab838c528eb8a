#include "service/result.h"

#include <algorithm>
#include <utility>

#include "service/convert.h"

namespace stablemate {
namespace {

// An item with three of the longest names is under 1 KiB.
constexpr int64_t kItemsPerPart = 2048;

}  // namespace

ResultParts::ResultParts(const Learner& learner, v1::Study study,
                         const v1::ReadResultRequest& request)
    : market_(learner.shared_market()),
      study_(std::move(study)),
      matching_(learner.BestMatching()),
      pairs_to_list_(request.include_estimates() ? market_->num_pairs() : 0) {
  if (request.include_comparisons()) comparisons_ = learner.Comparisons();
  for (const Side side : {Side::kPlayers, Side::kArms}) {
    if (side == Side::kArms && !learner.settings().two_sided) break;
    std::vector<Estimate>& estimates = estimates_[static_cast<int>(side)];
    estimates.reserve(market_->num_pairs());
    for (PairId pair = 0; pair < market_->num_pairs(); ++pair)
      estimates.push_back(learner.EstimateOf(side, pair));
  }
}

template <typename Message>
void ResultParts::SetEstimates(PairId pair, Message& message) const {
  if (pair == kNoPair) return;
  *message.mutable_estimate() = ToProto(estimates_[0][pair]);
  if (!estimates_[1].empty())
    *message.mutable_arm_estimate() = ToProto(estimates_[1][pair]);
}

bool ResultParts::Next(v1::ReadResultResponse& part) {
  const int64_t first_comparison = market_->num_players();
  const int64_t first_pair = first_comparison + std::ssize(comparisons_);
  const int64_t end =
      std::min(next_item_ + kItemsPerPart, first_pair + pairs_to_list_);
  if (next_item_ == end) return false;
  if (next_item_ == 0) *part.mutable_study() = study_;
  for (; next_item_ < end; ++next_item_) {
    if (next_item_ < first_comparison) {
      v1::Match& match = *part.add_matches();
      match =
          ToMatchProto(*market_, matching_, static_cast<PlayerId>(next_item_));
      SetEstimates(matching_[next_item_], match);
    } else if (next_item_ < first_pair) {
      const Comparison& comparison =
          comparisons_[next_item_ - first_comparison];
      const std::vector<Estimate>& estimates =
          estimates_[static_cast<int>(comparison.claim.side)];
      v1::Comparison& message = *part.add_comparisons();
      message = ToProto(*market_, comparison);
      *message.mutable_better_estimate() =
          ToProto(estimates[comparison.claim.better]);
      *message.mutable_worse_estimate() =
          ToProto(estimates[comparison.claim.worse]);
    } else {
      const auto pair = static_cast<PairId>(next_item_ - first_pair);
      v1::PairEstimate& message = *part.add_estimates();
      message.set_player(market_->player_name(market_->player_of(pair)));
      message.set_arm(market_->arm_name(market_->arm_of(pair)));
      SetEstimates(pair, message);
    }
  }
  return true;
}

}  // namespace stablemate
