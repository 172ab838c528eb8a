#include "service/api/result.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/base/status_macros.h"
#include "engine/learner/simulated_forecast.h"
#include "service/api/convert.h"
#include "service/api/history.h"

namespace stablemate {
namespace {

// An item with three of the longest names is under 1 KiB.
constexpr int64_t kItemsPerPart = 2048;
constexpr size_t kHelpfulPairs = 20;

v1::CostRange ToProto(const CostRange& range) {
  v1::CostRange message;
  message.set_tolerance(range.tolerance);
  if (range.low) message.set_low(*range.low);
  if (range.high) message.set_high(*range.high);
  return message;
}

void SetConfidence(const Market& market, const Confidence& confidence,
                   v1::Match& match) {
  match.set_confidence(confidence.chance);
  match.set_other_confidence(confidence.other_chance);
  if (confidence.other != kNoPair)
    match.set_other_arm(market.arm_name(market.arm_of(confidence.other)));
}

}  // namespace

ResultParts::ResultParts(const Learner& learner, v1::Study study,
                         const v1::ReadResultRequest& request,
                         bool with_confidence)
    : market_(learner.shared_market()),
      matching_(learner.BestMatching()),
      confidences_(with_confidence ? learner.Confidences()
                                   : std::vector<Confidence>()),
      scale_(learner.settings().scale),
      interval_nats_(learner.IntervalNats()),
      pairs_to_list_(request.include_estimates() ? market_->num_pairs() : 0) {
  *head_.mutable_study() = std::move(study);
  if (const std::optional<double> tolerance = learner.CertifiedTolerance())
    head_.set_certified_tolerance(*tolerance);
  for (const HistorySet& set : learner.state().history) {
    v1::HistorySummary& summary = *head_.add_history();
    summary.set_name(set.name);
    summary.set_rewards(set.rewards.count());
  }
  for (const auto& [pair, trials] : learner.HelpfulTrials(kHelpfulPairs)) {
    v1::HelpfulTrials& helpful = *head_.add_helpful_trials();
    helpful.set_player(market_->player_name(market_->player_of(pair)));
    helpful.set_arm(market_->arm_name(market_->arm_of(pair)));
    helpful.set_trials(
        static_cast<int64_t>(std::ceil(std::min(trials, 1e15F))));
  }
  if (const auto range =
          request.include_forecast() ? ForecastCost(learner) : std::nullopt)
    *head_.mutable_forecast() = ToProto(*range);
  if (request.include_comparisons()) comparisons_ = learner.Comparisons();
  rewards_ = EmptyTallies(market_->num_pairs(), learner.settings().two_sided);
  for (const Side side : kBothSides) {
    for (PairId pair = 0; Tally & tally : rewards_.of(side))
      tally = learner.RewardsOf(side, pair++);
  }
}

v1::Estimate ResultParts::EstimateOf(Side side, PairId pair) const {
  return ToProto(EstimateFrom(rewards_.of(side)[pair], scale_, interval_nats_));
}

template <typename Proto>
void ResultParts::SetEstimates(PairId pair, Proto& message) const {
  if (pair == kNoPair) return;
  *message.mutable_estimate() = EstimateOf(Side::kPlayers, pair);
  if (!rewards_.arms.empty())
    *message.mutable_arm_estimate() = EstimateOf(Side::kArms, pair);
}

v1::PairEstimate ResultParts::EstimateOf(PairId pair) const {
  v1::PairEstimate message;
  message.set_player(market_->player_name(market_->player_of(pair)));
  message.set_arm(market_->arm_name(market_->arm_of(pair)));
  SetEstimates(pair, message);
  return message;
}

bool ResultParts::Next(v1::ReadResultResponse& part) {
  const int64_t first_comparison = market_->num_players();
  const int64_t first_pair = first_comparison + std::ssize(comparisons_);
  const int64_t end =
      std::min(next_item_ + kItemsPerPart, first_pair + pairs_to_list_);
  if (next_item_ == end) return false;
  if (next_item_ == 0) part.MergeFrom(head_);
  for (; next_item_ < end; ++next_item_) {
    if (next_item_ < first_comparison) {
      const auto player = static_cast<PlayerId>(next_item_);
      if (market_->HasLeft(Side::kPlayers, player)) continue;
      v1::Match& match = *part.add_matches();
      match = ToMatchProto(*market_, matching_, player);
      SetEstimates(matching_[player], match);
      if (!confidences_.empty())
        SetConfidence(*market_, confidences_[player], match);
    } else if (next_item_ < first_pair) {
      const Comparison& comparison =
          comparisons_[next_item_ - first_comparison];
      const auto& [side, better, worse] = comparison.claim;
      v1::Comparison& message = *part.add_comparisons();
      message = ToProto(*market_, comparison);
      *message.mutable_better_estimate() = EstimateOf(side, better);
      *message.mutable_worse_estimate() = EstimateOf(side, worse);
    } else if (const auto pair = static_cast<PairId>(next_item_ - first_pair);
               market_->is_allowed(pair)) {
      *part.add_estimates() = EstimateOf(pair);
    }
  }
  return true;
}

absl::StatusOr<ResultParts> Assess(std::shared_ptr<const Market> market,
                                   const Settings& settings,
                                   const v1::History& history,
                                   const v1::ReadResultRequest& request) {
  ASSIGN_OR_RETURN(HistorySet set, ToHistorySet(history, *market, settings));
  if (set.rewards.pairs.empty())
    return Invalid(Message("history_empty", "the history has no reward"));
  v1::Study study = ToStudyProto(*market, settings);
  study.set_replayed(history.replayed());
  ASSIGN_OR_RETURN(
      const std::unique_ptr<Learner> learner,
      Learner::Create(std::move(market), settings, std::move(set)));
  *study.mutable_progress() = ToProto(learner->progress());
  if (!learner->progress().certified() && !learner->progress().noise_conflict)
    SetStopReason(v1::STOP_REASON_HISTORY_TOO_SHORT, *study.mutable_progress());
  return ResultParts(*learner, std::move(study), request);
}

absl::StatusOr<v1::PlanResponse> PlanStudy(
    std::shared_ptr<const Market> market, const Settings& settings,
    const v1::History& history, const std::function<bool()>& is_wanted) {
  ASSIGN_OR_RETURN(HistorySet set, ToHistorySet(history, *market, settings));
  ASSIGN_OR_RETURN(
      const std::unique_ptr<Learner> learner,
      Learner::Create(std::move(market), settings, std::move(set)));
  ASSIGN_OR_RETURN(const Plan plan, MakePlan(*learner, is_wanted));
  v1::PlanResponse response;
  for (const auto& [matchings, share_right, envy] : plan.purchases) {
    v1::Purchase& purchase = *response.add_purchases();
    purchase.set_matchings(matchings);
    purchase.set_share_right(share_right);
    purchase.set_envy(envy);
  }
  for (const CostRange& range : plan.costs)
    *response.add_costs() = ToProto(range);
  response.set_assumptions(plan.assumptions);
  return response;
}

}  // namespace stablemate
