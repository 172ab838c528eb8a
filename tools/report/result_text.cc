#include "tools/report/result_text.h"

#include <algorithm>
#include <ranges>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "engine/algorithm/algorithm.h"
#include "engine/base/quote.h"
#include "proto/server_level.h"
#include "service/api/convert.h"
#include "tools/report/reason.h"
#include "tools/report/result_words.h"
#include "tools/report/text_table.h"
#include "tools/report/wording.h"

namespace stablemate {
namespace {

constexpr size_t kOpenComparisonsShown = 10;

using Comparisons = std::vector<const v1::Comparison*>;

bool IsGuess(const v1::ReadResultResponse& result) {
  return result.has_study() &&
         result.study().progress().status() != v1::STUDY_STATUS_CERTIFIED;
}

// Beside a guarantee, an estimate would only confuse.
bool ShowsConfidence(const v1::ReadResultResponse& result) {
  return IsGuess(result) &&
         std::ranges::any_of(result.matches(), &v1::Match::has_confidence);
}

void PrintEstimateNotes(const v1::ReadResultResponse& result,
                        std::ostream& out) {
  if (ShowsConfidence(result))
    PrintWrapped(
        "Confidence is a model's estimate of the chance that a place is the "
        "right one, and no guarantee.",
        out);
  const int64_t untried = std::ranges::count_if(result.matches(), IsUntried);
  if (untried > 0)
    out << "Never tried: the arms of " << Grouped(untried) << " of "
        << GroupedCount(result.matches_size(), "player") << ".\n";
}

void PrintMatches(const v1::ReadResultResponse& result,
                  const MeanFormat& format, std::ostream& out) {
  Reasons reasons;
  for (const v1::Comparison& comparison : result.comparisons())
    reasons.Add(comparison);
  TextTable table({{"player"},
                   {"arm"},
                   {"confidence"},
                   {"mean", true},
                   {"interval"},
                   {"arm's mean", true},
                   {"n", true},
                   {"why"}});
  const bool shows_confidence = ShowsConfidence(result);
  for (const v1::Match& match : result.matches()) {
    const std::string confidence =
        shows_confidence ? ConfidenceCell(match) : "";
    if (!match.has_arm()) {
      table.AddRow(
          {match.player(), "-", confidence, "", "", "", "",
           (IsGuess(result) ? "unmatched in this guess: " : "unmatched: ") +
               UnmatchedPhrase(match.unmatched_reason())});
      continue;
    }
    table.AddRow(
        {match.player(), match.arm(), confidence, format.Mean(match.estimate()),
         IsUntried(match) ? "never tried" : format.Interval(match.estimate()),
         match.has_arm_estimate() ? format.Mean(match.arm_estimate()) : "",
         Grouped(match.estimate().samples()),
         result.comparisons().empty() ||
                 (shows_confidence &&
                  AlgorithmOf(result.study().settings()).spends_budget)
             ? ""
             : reasons.Brief(match, format)});
  }
  table.Print(out);
}

void PrintComparisons(const Comparisons& comparisons, const MeanFormat& format,
                      std::ostream& out) {
  TextTable table({{"who"},
                   {"prefers"},
                   {"mean", true},
                   {"samples", true},
                   {"to"},
                   {"mean", true},
                   {"samples", true},
                   {"state"}});
  for (const v1::Comparison* each : comparisons) {
    table.AddRow({(each->side() == v1::SIDE_ARMS ? "arm " : "") + each->agent(),
                  each->better(), format.Mean(each->better_estimate()),
                  Grouped(each->better_estimate().samples()), each->worse(),
                  format.Mean(each->worse_estimate()),
                  Grouped(each->worse_estimate().samples()),
                  each->sure() ? "sure" : "open"});
  }
  table.Print(out);
}

void PrintReasons(const v1::ReadResultResponse& result, bool all,
                  const MeanFormat& format, std::ostream& out) {
  Comparisons listed;
  for (const v1::Comparison& comparison : result.comparisons()) {
    if (all || !comparison.sure()) listed.push_back(&comparison);
  }
  if (listed.empty()) return;
  out << '\n'
      << GroupedCount(std::ssize(listed),
                      all ? "comparison" : "open comparison");
  if (!all)
    std::ranges::stable_sort(listed, {}, [](const v1::Comparison* each) {
      return Closeness(*each);
    });
  if (!all && listed.size() > kOpenComparisonsShown) {
    listed.resize(kOpenComparisonsShown);
    out << ", the closest first (--reasons lists all)";
  }
  out << ":\n";
  PrintComparisons(listed, format, out);
}

void PrintUnmatchedNote(const v1::ReadResultResponse& result,
                        std::ostream& out) {
  const int64_t unmatched =
      std::ranges::count(result.matches(), false, &v1::Match::has_arm);
  if (unmatched == 0 || IsGuess(result)) return;
  PrintWrapped(
      absl::StrCat("Unmatched: ", Grouped(unmatched), " of ",
                   GroupedCount(result.matches_size(), "player"),
                   ". Every stable matching leaves out the same players; a "
                   "larger matching may exist, but it is not stable."),
      out);
}

void PrintHistory(const v1::ReadResultResponse& result, std::ostream& out) {
  int64_t late = result.study().progress().history_rewards();
  if (late == 0) return;
  std::vector<std::string> parts;
  for (const v1::HistorySummary& set : result.history()) {
    parts.push_back(absl::StrCat(GroupedCount(set.rewards(), "reward"), " in ",
                                 Quote(set.name())));
    late -= set.rewards();
  }
  if (late > 0) parts.push_back(GroupedCount(late, "late reward"));
  PrintWrapped(absl::StrCat("History: ", absl::StrJoin(parts, ", "), "."), out);
}

void PrintHelpfulTrials(const v1::ReadResultResponse& result,
                        std::ostream& out) {
  if (result.helpful_trials().empty()) return;
  out << "\nThe trials that would help most, by a rough forecast:\n";
  TextTable table({{"player"}, {"arm"}, {"more trials", true}});
  for (const v1::HelpfulTrials& pair :
       result.helpful_trials() | std::views::take(kOpenComparisonsShown))
    table.AddRow({pair.player(), pair.arm(), Grouped(pair.trials())});
  table.Print(out);
}

std::string Cost(const v1::Study& study) {
  const v1::Progress& progress = study.progress();
  std::string text =
      absl::StrCat("Cost: ", GroupedCount(progress.matchings(), "matching"),
                   " and ", GroupedCount(progress.rewards(), "reward"));
  if (progress.missing_rewards() > 0)
    absl::StrAppend(&text, " (", Grouped(progress.missing_rewards()),
                    " more went missing)");
  absl::StrAppend(&text, ", in ",
                  GroupedCount(progress.batches(), "batch", "batches"), " of ",
                  AlgorithmWord(study.settings().algorithm()));
  // People call a batch a round, so the paper's rounds go by their symbol.
  if (AlgorithmOf(study.settings()).has_rounds)
    absl::StrAppend(&text, " (the paper's t is ", Grouped(progress.rounds()),
                    ")");
  return text + ".";
}

std::string AdviceOnSpentBudget(const v1::Study& study) {
  const v1::Settings& settings = study.settings();
  const double tolerance = study.progress().suggested_tolerance();
  const std::string raise =
      study.id().empty() ? "--max-matchings"
                         : "study budget " + study.id() + " --max-matchings N";
  const std::string advice =
      "Close means need a larger budget (" + raise + "); tied ones need ";
  if (!AlgorithmOf(study.settings()).Takes("tolerance"))
    return advice +
           "a new study with --algorithm certified, perhaps with a "
           "--tolerance.";
  if (!study.progress().has_suggested_tolerance() ||
      (settings.has_reward_range() &&
       tolerance >
           settings.reward_range().high() - settings.reward_range().low())) {
    return "This budget is likely too small for any tolerance that promises "
           "something. Raise it (" +
           raise + ").";
  }
  return absl::StrCat(
      advice, "a tolerance",
      study.id().empty() ? ""
                         : " (study update " + study.id() + " --tolerance E)",
      ". With --tolerance ", tolerance, ", this budget would likely do.");
}

void PrintForecast(const v1::ReadResultResponse& result, std::ostream& out) {
  if (result.has_forecast()) {
    PrintWrapped(
        absl::StrCat("Forecast: to certify it, the algorithm certified would "
                     "likely take ",
                     RangePhrase(result.forecast()), " more matchings."),
        out);
  } else if (const int64_t left =
                 result.study().progress().estimated_matchings_left();
             left > 0) {
    out << "Forecast: " << GroupedCount(left, "more matching")
        << " by a rough rule, which is often far too low.\n";
  }
}

void PrintNextStep(const v1::Study& study, std::ostream& out) {
  const v1::Progress& progress = study.progress();
  if (progress.pending_rewards() > 0) {
    out << "Batch " << progress.batches() + 1 << " waits for "
        << GroupedCount(progress.pending_rewards(), "reward") << ".\n";
  }
  if (StopReasonOf(progress) == v1::STOP_REASON_BUDGET_SPENT &&
      !HasDoneAsAsked(study))
    PrintWrapped(AdviceOnSpentBudget(study), out);
}

}  // namespace

void PrintResultText(const v1::ReadResultResponse& result, bool all_reasons,
                     std::ostream& out) {
  const v1::Study& study = result.study();
  const MeanFormat format(result);
  PrintMatches(result, format, out);
  // With few matchings nearly every comparison is open, and listing them tells
  // nothing.
  if (all_reasons || !AlgorithmOf(study.settings()).spends_budget)
    PrintReasons(result, all_reasons, format, out);
  out << '\n';
  PrintWrapped(Guarantee(study), out);
  if (const std::string so_far = GuaranteeSoFar(result); !so_far.empty())
    PrintWrapped(so_far, out);
  PrintUnmatchedNote(result, out);
  PrintEstimateNotes(result, out);
  PrintHistory(result, out);
  PrintForecast(result, out);
  if (IsAssessment(study)) return PrintHelpfulTrials(result, out);
  PrintWrapped(Cost(study), out);
  PrintNextStep(study, out);
}

void PrintPlanText(const v1::PlanResponse& plan, std::ostream& out) {
  out << "What --algorithm budgeted would buy, on average:\n";
  TextTable purchases(
      {{"matchings", true}, {"players right", true}, {"envy", true}});
  for (const v1::Purchase& each : plan.purchases()) {
    purchases.AddRow({Grouped(each.matchings()),
                      absl::StrFormat("%.0f%%", 100 * each.share_right()),
                      absl::StrFormat("%.2g", each.envy())});
  }
  purchases.Print(out);
  out << "\nWhat certifying would take, in nine markets of ten:\n";
  TextTable costs({{"tolerance", true}, {"matchings"}});
  for (const v1::CostRange& range : plan.costs())
    costs.AddRow({absl::StrCat(range.tolerance()), RangePhrase(range)});
  costs.Print(out);
  out << '\n';
  PrintWrapped(
      "Envy is what a player would gain from the best arm that would take it, "
      "in reward units. "
      "These are estimates by simulation, and no guarantee. " +
          Printable(plan.assumptions()),
      out);
}

void PrintSolutionText(const v1::ReadResultResponse& result,
                       const std::string& value_heading, std::ostream& out) {
  TextTable table({{"player"}, {"arm"}, {value_heading, true}, {"why"}});
  for (const v1::Match& match : result.matches()) {
    if (match.has_arm()) {
      table.AddRow(
          {match.player(), match.arm(), absl::StrCat(match.estimate().mean())});
    } else {
      table.AddRow({match.player(), "-", "",
                    "unmatched: " + UnmatchedPhrase(match.unmatched_reason())});
    }
  }
  table.Print(out);
  PrintUnmatchedNote(result, out);
}

}  // namespace stablemate
