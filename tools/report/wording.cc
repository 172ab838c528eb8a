#include "tools/report/wording.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "engine/base/quote.h"
#include "engine/learner/simulated_forecast.h"
#include "proto/server_level.h"
#include "service/api/convert.h"

namespace stablemate {
namespace {

std::string Word(const std::string& name, absl::string_view prefix) {
  return absl::AsciiStrToLower(absl::StripPrefix(name, prefix));
}

std::string Chance(const v1::Settings& settings) {
  return settings.delta() < 1e-9
             ? absl::StrCat("1 - ", settings.delta())
             : absl::StrFormat("%.12g", 1 - settings.delta());
}

std::string WhyNotCertified(const v1::Study& study) {
  const double tolerance = study.settings().tolerance();
  switch (StopReasonOf(study.progress())) {
    case v1::STOP_REASON_UNSPECIFIED:
      return "the study is still running, and this is the best guess so far";
    case v1::STOP_REASON_NOISE_CONFLICT:
      return study.progress().noise_conflict().message();
    case v1::STOP_REASON_HISTORY_TOO_SHORT:
      return "the history alone does not prove this matching " +
             (tolerance > 0 ? absl::StrCat("within ", tolerance) : "exactly");
    default:
      return HasDoneAsAsked(study)
                 ? "this is the best guess that the budget could buy"
                 : "the budget ran out, and this is only the best guess";
  }
}

}  // namespace

std::string StatusWord(v1::StudyStatus status) {
  return Word(v1::StudyStatus_Name(status), "STUDY_STATUS_");
}
std::string StopReasonWord(v1::StopReason reason) {
  return Word(v1::StopReason_Name(reason), "STOP_REASON_");
}

std::string StatusPhrase(const v1::Progress& progress) {
  const v1::StopReason reason = StopReasonOf(progress);
  return reason == v1::STOP_REASON_NOISE_CONFLICT
             ? StopReasonWord(reason)
             : StatusWord(progress.status());
}
std::string AlgorithmWord(v1::Algorithm algorithm) {
  return Word(v1::Algorithm_Name(algorithm), "ALGORITHM_");
}
std::string UnmatchedWord(v1::UnmatchedReason reason) {
  return Word(v1::UnmatchedReason_Name(reason), "UNMATCHED_REASON_");
}

std::string UnmatchedPhrase(v1::UnmatchedReason reason) {
  if (reason == v1::UNMATCHED_REASON_NO_ALLOWED_ARM)
    return "is in no allowed pair";
  if (reason == v1::UNMATCHED_REASON_NO_SEATS)
    return "every allowed arm has capacity 0";
  return "every allowed arm is full of players it prefers";
}

std::string Guarantee(const v1::Study& study) {
  const v1::Settings& settings = study.settings();
  if (study.progress().status() != v1::STUDY_STATUS_CERTIFIED)
    return "Not certified: " + WhyNotCertified(study) + ".";
  std::string text = absl::StrCat(
      study.replayed() ? "Certified for the replayed log only" : "Certified",
      ": with probability at least ", Chance(settings),
      ", this is the player-optimal stable matching");
  if (settings.tolerance() > 0)
    absl::StrAppend(&text, " of a market whose means are each within ",
                    settings.tolerance(),
                    study.replayed() ? "" : " of the true ones");
  if (study.replayed()) absl::StrAppend(&text, " of the log's own averages");
  if (settings.minimize()) absl::StrAppend(&text, ", with rewards as costs");
  if (settings.noise_sd_auto())
    absl::StrAppend(&text, ", provided that each pair's rewards are Gaussian");
  if (settings.has_min_gap())
    absl::StrAppend(&text,
                    ", provided that no agent has two means closer than ",
                    settings.min_gap());
  if (study.replayed())
    absl::StrAppend(&text,
                    ". Replay draws the same rows again and again, so this "
                    "promises nothing about the true means behind the log");
  return text + ".";
}

std::string GuaranteeSoFar(const v1::ReadResultResponse& result) {
  const v1::Study& study = result.study();
  const v1::Settings& settings = study.settings();
  // A server of release 0.1.0 works out no tolerance.
  if (study.progress().has_noise_conflict() || IsFromFirstRelease(study))
    return "";
  if (!result.has_certified_tolerance())
    return "Certified tolerance: none yet.";
  const double tolerance = result.certified_tolerance();
  if (study.progress().status() == v1::STUDY_STATUS_CERTIFIED &&
      tolerance >= settings.tolerance())
    return "";
  return absl::StrCat(
      "Certified tolerance: ", tolerance, ". With probability at least ",
      Chance(settings),
      settings.two_sided() ? ", no player and arm would both gain "
                           : ", no player would gain ",
      tolerance > 0 ? absl::StrCat(tolerance, " or more ") : "",
      settings.two_sided() ? "by pairing up" : "from an arm that would take it",
      study.replayed() ? ", by the replayed log's own averages" : "",
      settings.noise_sd_auto()
          ? ", provided that each pair's rewards are Gaussian"
          : "",
      ".");
}

bool IsAssessment(const v1::Study& study) {
  return study.id().empty() && study.progress().batches() == 0 &&
         study.progress().history_rewards() > 0;
}

bool HasDoneAsAsked(const v1::Study& study) {
  return AlgorithmOf(study.settings()).spends_budget &&
         StopReasonOf(study.progress()) != v1::STOP_REASON_NOISE_CONFLICT &&
         study.progress().matchings() >= study.settings().max_matchings();
}

std::string RangePhrase(const v1::CostRange& range) {
  // Two digits are all that a simulation knows.
  const auto rounded = [](int64_t count, bool up) {
    int64_t step = 1;
    while (count >= 100 * step) step *= 10;
    return Grouped((count + (up ? step - 1 : 0)) / step * step);
  };
  std::string beyond = "over " + Grouped(kLongestSimulation);
  if (!range.has_low()) return beyond;
  return rounded(range.low(), false) + " to " +
         (range.has_high() ? rounded(range.high(), true) : beyond);
}

std::string WhatIsNext(const v1::Progress& progress) {
  if (progress.status() != v1::STUDY_STATUS_RUNNING)
    return "The study is " + StatusPhrase(progress) + "; see `study show`.";
  return absl::StrCat("Batch ", progress.batches() + 1, " waits for ",
                      GroupedCount(progress.pending_rewards(), "reward"), ".");
}

std::string ProgressSummary(const v1::Progress& progress) {
  std::string text =
      absl::StrCat(GroupedCount(progress.matchings(), "matching"), ", ",
                   GroupedCount(progress.batches(), "batch", "batches"));
  if (progress.open_comparisons() > 0)
    absl::StrAppend(&text, ", ",
                    GroupedCount(progress.open_comparisons(), "comparison"),
                    " open");
  if (progress.estimated_matchings_left() > 0)
    absl::StrAppend(&text, ", roughly ",
                    Grouped(progress.estimated_matchings_left()), " to go");
  return text;
}

}  // namespace stablemate
