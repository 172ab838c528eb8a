#include "tools/web/overview.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "engine/base/quote.h"
#include "service/programme/rows.h"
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

// The comparisons of its own that a player's place rests on.
struct Grounds {
  void Add(const v1::Comparison& comparison) {
    if (count++ == 0 || Ease(&comparison) < Ease(&closest))
      closest = comparison;
    if (!comparison.sure()) ++open;
  }

  v1::Comparison closest;
  int count = 0;
  int open = 0;
};

std::string WithoutLastZeros(std::string number) {
  if (number.find('.') == number.npos) return number;
  number.erase(number.find_last_not_of('0') + 1);
  if (number.back() == '.') number.pop_back();
  return number;
}

std::string Reason(const v1::Match& match, const Grounds& grounds,
                   const v1::Study& study, const MeanFormat& format) {
  const bool is_guess = study.progress().status() != v1::STUDY_STATUS_CERTIFIED;
  if (!match.has_arm()) {
    return absl::StrCat(is_guess ? "Unmatched in this guess: " : "Unmatched: ",
                        UnmatchedPhrase(match.unmatched_reason()), ".");
  }
  if (IsUntried(match) && (is_guess || grounds.count > 0))
    return "Has not tried this place yet.";
  if (grounds.count == 0)
    return is_guess ? "In this guess, no other arm would take them."
                    : "No other arm would take them.";
  const v1::Comparison& closest = grounds.closest;
  const auto rated = [&](const std::string& arm, const v1::Estimate& estimate) {
    return estimate.samples() == 0
               ? arm + " (not tried)"
               : absl::StrCat(arm, " (",
                              WithoutLastZeros(format.Mean(estimate)), " from ",
                              Counted(estimate.samples(), "rating"), ")");
  };
  const bool within_tolerance = study.settings().tolerance() > 0;
  std::string reason;
  if (closest.better() == match.arm()) {
    reason = (!closest.sure() ? "Not yet sure that they prefer it to "
              : within_tolerance
                  ? "Likes it, within the tolerance, at least as much as "
                  : "Prefers it to ") +
             rated(closest.worse(), closest.worse_estimate()) + ".";
  } else {
    reason = (closest.sure() && !within_tolerance ? "Would prefer "
                                                  : "May prefer ") +
             rated(closest.better(), closest.better_estimate()) +
             ", which is full of players that it prefers.";
  }
  if (grounds.count > 1) {
    absl::StrAppend(&reason, " The closest of ", grounds.count,
                    " comparisons, ",
                    grounds.open == 0 ? "all settled."
                                      : Grouped(grounds.open) + " still open.");
  }
  return reason;
}

}  // namespace

Overview::Overview(const Learner& learner, const v1::Study& study,
                   bool with_confidence, Reservation memory)
    : parts_(learner, study, WithComparisons(), with_confidence),
      memory_(std::move(memory)),
      progress_(study.progress()) {
  v1::ReadResultResponse result;
  absl::flat_hash_map<std::string, Grounds> grounds;
  // There may be millions of comparisons, so none is kept beyond its part.
  while (parts_.Next(result)) {
    for (const v1::Comparison& comparison : result.comparisons()) {
      if (comparison.side() == v1::SIDE_PLAYERS)
        grounds[comparison.agent()].Add(comparison);
    }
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
    placement.set_reason(Reason(match, grounds[match.player()], study, format));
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
