#include "tools/report/reason.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "engine/base/quote.h"
#include "tools/report/wording.h"

namespace stablemate {

namespace {

// The arm that a player's own arm is compared with.
struct RivalArm {
  RivalArm(const v1::Comparison& comparison, const v1::Match& match)
      : is_worse(comparison.better() == match.arm()),
        name(is_worse ? comparison.worse() : comparison.better()),
        estimate(is_worse ? comparison.worse_estimate()
                          : comparison.better_estimate()) {}

  // Otherwise the player prefers it, and it has no seat for the player.
  bool is_worse;
  const std::string& name;
  const v1::Estimate& estimate;
};

std::string WithoutLastZeros(std::string number) {
  if (number.find('.') == number.npos) return number;
  number.erase(number.find_last_not_of('0') + 1);
  if (number.back() == '.') number.pop_back();
  return number;
}

}  // namespace

std::pair<bool, double> Closeness(const v1::Comparison& comparison) {
  return {comparison.sure(), std::abs(comparison.better_estimate().mean() -
                                      comparison.worse_estimate().mean())};
}

void Reasons::Add(const v1::Comparison& comparison) {
  if (comparison.side() != v1::SIDE_PLAYERS) return;
  PlayerComparisons& own = by_player_[comparison.agent()];
  if (own.count++ == 0 || Closeness(comparison) < Closeness(own.closest))
    own.closest = comparison;
  if (!comparison.sure()) ++own.open;
}

std::string Reasons::Brief(const v1::Match& match,
                           const MeanFormat& format) const {
  if (!by_player_.contains(match.player()))
    return "no choice of its own matters";
  const PlayerComparisons& own = by_player_.at(match.player());
  const RivalArm rival(own.closest, match);
  return absl::StrCat(
      own.closest.sure() ? "" : "open: ",
      rival.is_worse ? "over " : "turned down by ", rival.name, " (",
      format.Mean(rival.estimate), " from ", Grouped(rival.estimate.samples()),
      ")", own.count > 1 ? absl::StrCat(" and ", own.count - 1, " more") : "");
}

std::string Reasons::Sentences(const v1::Match& match, const v1::Study& study,
                               const MeanFormat& format) const {
  const bool is_guess = study.progress().status() != v1::STUDY_STATUS_CERTIFIED;
  if (!match.has_arm()) {
    return absl::StrCat(is_guess ? "Unmatched in this guess: " : "Unmatched: ",
                        UnmatchedPhrase(match.unmatched_reason()), ".");
  }
  const bool has_comparisons = by_player_.contains(match.player());
  if (IsUntried(match) && (is_guess || has_comparisons))
    return "Has not tried this place yet.";
  if (!has_comparisons)
    return is_guess ? "In this guess, no other arm would take them."
                    : "No other arm would take them.";

  const PlayerComparisons& own = by_player_.at(match.player());
  const RivalArm rival(own.closest, match);
  const std::string rated =
      rival.estimate.samples() == 0
          ? rival.name + " (not tried)"
          : absl::StrCat(rival.name, " (",
                         WithoutLastZeros(format.Mean(rival.estimate)),
                         " from ",
                         GroupedCount(rival.estimate.samples(), "rating"), ")");
  const bool is_sure = own.closest.sure();
  const bool has_tolerance = study.settings().tolerance() > 0;
  std::string reason;
  if (rival.is_worse) {
    reason = (!is_sure ? "Not yet sure that they prefer it to "
              : has_tolerance
                  ? "Likes it, within the tolerance, at least as much as "
                  : "Prefers it to ") +
             rated + ".";
  } else {
    reason = (is_sure && !has_tolerance ? "Would prefer " : "May prefer ") +
             rated + ", which is full of players that it prefers.";
  }
  if (own.count > 1) {
    absl::StrAppend(
        &reason, " The closest of ", own.count, " comparisons, ",
        own.open == 0 ? "all settled." : Grouped(own.open) + " still open.");
  }
  return reason;
}

}  // namespace stablemate
