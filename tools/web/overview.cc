#include "tools/web/overview.h"

#include <algorithm>
#include <utility>

#include "service/programme/rows.h"
#include "tools/report/reason.h"
#include "tools/report/result_words.h"
#include "tools/report/wording.h"

namespace stablemate {
namespace {

constexpr int kMostInHeatMap = 50;

v1::ReadResultRequest WithComparisons() {
  v1::ReadResultRequest request;
  request.set_include_comparisons(true);
  return request;
}

}  // namespace

Overview::Overview(const Learner& learner, const v1::Study& study,
                   bool with_confidence, Reservation memory)
    : parts_(learner, study, WithComparisons(), with_confidence),
      memory_(std::move(memory)),
      progress_(study.progress()) {
  v1::ReadResultResponse result;
  Reasons reasons;
  // There may be millions of comparisons, so none is kept beyond its part.
  while (parts_.Next(result)) {
    for (const v1::Comparison& comparison : result.comparisons())
      reasons.Add(comparison);
    result.clear_comparisons();
  }
  verdict_ = {Guarantee(study)};
  if (result.has_certified_tolerance()) {
    if (std::string so_far = GuaranteeSoFar(result); !so_far.empty())
      verdict_.push_back(std::move(so_far));
  }
  const MeanFormat format(result);
  PlayerId player = 0;
  for (v1::Match& match : *result.mutable_matches()) {
    while (parts_.market().player_name(player) != match.player())
      ++player;  // Past the leavers.
    v1::Placement& placement =
        placements_.emplace_back(player, v1::Placement()).second;
    placement.set_reason(reasons.Sentences(match, study, format));
    if (match.has_confidence()) placement.set_confidence(ConfidenceCell(match));
    *placement.mutable_match() = std::move(match);
  }
  memory_.Set(parts_.bytes() + std::ssize(placements_) * 600);
}

absl::Status Overview::Fill(const v1::GetOverviewRequest& request,
                            v1::GetOverviewResponse& response) const {
  ASSIGN_OR_RETURN(RowPicker picker,
                   request.has_arms()
                       ? RowPicker::For(request.rows(), kMostInHeatMap)
                       : RowPicker::For(request.rows()));
  *response.mutable_as_of() = progress_;
  response.mutable_verdict()->Assign(verdict_.begin(), verdict_.end());
  std::vector<PlayerId> players;
  for (const auto& [player, placement] : placements_) {
    if ((picker.Finds(placement.match().player()) ||
         picker.Finds(placement.match().arm())) &&
        picker.Take()) {
      *response.add_placements() = placement;
      players.push_back(player);
    }
  }
  response.set_total(picker.total());
  return request.has_arms() ? AddEstimates(players, request.arms(), response)
                            : absl::OkStatus();
}

absl::Status Overview::AddEstimates(const std::vector<PlayerId>& players,
                                    const v1::Rows& arms,
                                    v1::GetOverviewResponse& response) const {
  ASSIGN_OR_RETURN(RowPicker picker, RowPicker::For(arms, kMostInHeatMap));
  const Market& market = parts_.market();
  std::vector<bool> is_allowed(market.num_arms());
  for (const PlayerId player : players) {
    for (const PairId pair : market.pairs_of_player(player)) {
      if (market.is_allowed(pair)) is_allowed[market.arm_of(pair)] = true;
    }
  }
  for (ArmId arm = 0; arm < market.num_arms(); ++arm) {
    if (!is_allowed[arm] || !picker.Finds(market.arm_name(arm)) ||
        !picker.Take())
      continue;
    response.add_arms(market.arm_name(arm));
    for (const PlayerId player : players) {
      if (const PairId pair = market.FindPair(player, arm);
          pair != kNoPair && market.is_allowed(pair))
        *response.add_estimates() = parts_.EstimateOf(pair);
    }
  }
  response.set_arm_total(picker.total());
  return absl::OkStatus();
}

}  // namespace stablemate
