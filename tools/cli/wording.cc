#include "tools/cli/wording.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "tools/cli/command.h"
#include "tools/cli/text_table.h"

namespace stablemate {
namespace {

std::string Word(const std::string& name, absl::string_view prefix) {
  return absl::AsciiStrToLower(absl::StripPrefix(name, prefix));
}

}  // namespace

std::string StatusWord(v1::StudyStatus status) {
  return Word(v1::StudyStatus_Name(status), "STUDY_STATUS_");
}
std::string StatusPhrase(const v1::Progress& progress) {
  return progress.has_noise_conflict() ? "noise_conflict"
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
  if (study.progress().status() == v1::STUDY_STATUS_RUNNING)
    return "Not certified: the study is still running, and this is the best "
           "guess so far.";
  if (study.progress().has_noise_conflict())
    return "Not certified: " + study.progress().noise_conflict().message() +
           ".";
  if (study.progress().status() != v1::STUDY_STATUS_CERTIFIED)
    return "Not certified: the budget ran out, "
           "and this is only the best guess.";
  const std::string chance =
      settings.delta() < 1e-9 ? absl::StrCat("1 - ", settings.delta())
                              : absl::StrFormat("%.12g", 1 - settings.delta());
  std::string text = absl::StrCat(
      study.replayed() ? "Certified for the replayed log only" : "Certified",
      ": with probability at least ", chance,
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

void WarnOfNoiseConflict(const v1::Progress& progress) {
  if (progress.has_noise_conflict()) Warn(progress.noise_conflict().message());
}

std::string ProgressSummary(const v1::Progress& progress) {
  std::string text =
      absl::StrCat(CountOf(progress.matchings(), "matching"), ", ",
                   CountOf(progress.batches(), "batch", "batches"));
  if (progress.open_comparisons() > 0)
    absl::StrAppend(&text, ", ",
                    CountOf(progress.open_comparisons(), "comparison"),
                    " open");
  if (progress.estimated_matchings_left() > 0)
    absl::StrAppend(&text, ", about ",
                    Grouped(progress.estimated_matchings_left()), " to go");
  return text;
}

}  // namespace stablemate
