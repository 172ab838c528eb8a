#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <span>

#include "engine/quote.h"
#include "tools/cli/commands.h"
#include "tools/cli/feedback_sheet.h"
#include "tools/cli/study_target.h"
#include "tools/cli/tables/place.h"
#include "tools/cli/text_table.h"
#include "tools/cli/wording.h"

namespace stablemate {
namespace {

using Rows = std::span<const SheetRow>;

constexpr size_t kRowsPerReport = 50'000;

std::string WhatIsNext(const v1::Progress& progress) {
  if (progress.status() != v1::STUDY_STATUS_RUNNING)
    return "The study is " + StatusPhrase(progress) + "; see `study show`.";
  return absl::StrCat("Batch ", progress.batches() + 1, " waits for ",
                      CountOf(progress.pending_rewards(), "reward"), ".");
}

// Escapes control characters in names for a terminal, but not for a file.
absl::StatusOr<v1::Description> DescribeForOutput(const StudyClient& client) {
  ASSIGN_OR_RETURN(v1::Description study, client.Describe());
  if (isatty(STDOUT_FILENO) == 0) return study;
  for (std::string& name : *study.mutable_players()) name = Printable(name);
  for (std::string& name : *study.mutable_arms()) name = Printable(name);
  return study;
}

struct Ask : StudyTarget {
  absl::StatusOr<ExitCode> Run() const {
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    ASSIGN_OR_RETURN(const v1::Description study, DescribeForOutput(client));
    SheetWriter sheet(study, std::cout);
    ASSIGN_OR_RETURN(const v1::Progress progress,
                     client.Ask(players, [&sheet](const v1::Batch& part) {
                       sheet.Add(part);
                     }));
    std::cerr << "Wrote " << CountOf(sheet.matchings(), "matching") << ". "
              << WhatIsNext(progress) << '\n';
    return ExitCode::kDone;
  }

  std::vector<std::string> players;
};

// Runs of rows that each fit one report.
std::vector<Rows> SplitIntoReports(Rows rows) {
  std::vector<Rows> reports;
  while (!rows.empty()) {
    size_t size = 1;
    while (size < std::min(rows.size(), kRowsPerReport) &&
           rows[size].batch == rows.front().batch)
      ++size;
    reports.push_back(rows.first(size));
    rows = rows.subspan(size);
  }
  return reports;
}

struct Tell : StudyTarget {
  // Has the server check `rows`. If it refuses them, halves them until the line
  // at fault is found.
  absl::Status Check(const StudyClient& client, const Sheet& sheet,
                     Rows rows) const {
    absl::Status status =
        client.Tell(ToReport(rows, two_sided), /*validate_only=*/true).status();
    if (!absl::IsInvalidArgument(status) && !absl::IsAlreadyExists(status))
      return status;
    if (rows.size() == 1)
      return Place{sheet.name, rows.front().line}.Error(
          status.message(), "; nothing from the file was taken");
    RETURN_IF_ERROR(Check(client, sheet, rows.first(rows.size() / 2)));
    RETURN_IF_ERROR(Check(client, sheet, rows.subspan(rows.size() / 2)));
    return status;
  }

  absl::StatusOr<ExitCode> Run() {
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    ASSIGN_OR_RETURN(const v1::Description study, client.Describe());
    two_sided = study.study().settings().two_sided();
    std::vector<std::string> warnings;
    const absl::StatusOr<Sheet> sheet = ReadSheet(file, study, warnings);
    RETURN_IF_ERROR(AsBadInput(sheet.status()));
    for (const std::string& warning : warnings) Warn(warning);
    if (sheet->rows.empty()) Warn(sheet->name + ": no reward is filled in");

    const std::vector<Rows> reports = SplitIntoReports(sheet->rows);
    for (const Rows rows : reports)
      RETURN_IF_ERROR(Check(client, *sheet, rows));
    int64_t accepted = 0;
    v1::Progress progress = study.study().progress();
    for (const Rows rows : reports) {
      ASSIGN_OR_RETURN(
          const v1::TellResponse told,
          client.Tell(ToReport(rows, two_sided), /*validate_only=*/false));
      accepted += told.receipt().accepted();
      progress = told.progress();
    }
    std::cout << "Took " << CountOf(accepted, "answer") << "; "
              << Grouped(std::ssize(sheet->rows) - accepted)
              << " already there, " << Grouped(sheet->blank_rows)
              << " left empty. " << WhatIsNext(progress) << '\n';
    WarnOfNoiseConflict(progress);
    return ExitCode::kDone;
  }

  std::string file;
  bool two_sided = false;
};

struct Export : StudyTarget {
  static void WriteOutcome(const v1::Description& study, int64_t batch_id,
                           const v1::Outcome& outcome, CsvWriter& csv) {
    const v1::Matching& matching = outcome.matching();
    std::vector<bool> missing(outcome.rewards_size());
    for (const int32_t position : outcome.missing())
      missing.at(position) = true;
    for (int position = 0; position < outcome.rewards_size(); ++position) {
      if (missing[position]) continue;
      const int pair = position / matching.repeats();
      csv.Text(study.players().at(matching.players(pair)))
          .Text(study.arms().at(matching.arms(pair)))
          .Number(outcome.rewards(position));
      if (!outcome.arm_rewards().empty())
        csv.Number(outcome.arm_rewards(position));
      csv.Integer(batch_id)
          .Integer(matching.asked_before(pair) + position % matching.repeats())
          .EndRow();
    }
  }

  absl::StatusOr<ExitCode> Run() const {
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    ASSIGN_OR_RETURN(const v1::Description study, DescribeForOutput(client));
    CsvWriter csv(std::cout);
    csv.Text("player").Text("arm").Text("reward");
    if (study.study().settings().two_sided()) csv.Text("arm_reward");
    csv.Text("batch").Text("trial").EndRow();
    RETURN_IF_ERROR(client.Export([&](const v1::Report& report) {
      for (const v1::Outcome& outcome : report.outcomes())
        WriteOutcome(study, report.batch_id(), outcome, csv);
    }));
    return ExitCode::kDone;
  }
};

}  // namespace

void AddFeedbackCommands(const Command& parent) {
  Command command = parent.AddCommand(
      "ask",
      "Write the unanswered trials as CSV, to fill in with a spreadsheet");
  command.AddRepeated("--player", "NAME", RunOnStudy<Ask>(command).players,
                      "Only this player's trials; may be repeated");
  command.SetFooter(
      "Rows with the same matching number "
      "can be carried out at the same time.");

  command = parent.AddCommand("tell",
                              "Take back a filled-in sheet, whole or in part");
  command
      .AddFlag("FILE", "", RunOnStudy<Tell>(command).file,
               "The sheet; - for standard input")
      .Required();
  command.SetFooter(
      "An empty reward stays open. Write \"missing\" for one that will never "
      "come; it is asked again.\n"
      "Telling the same rows twice is safe.");

  RunOnStudy<Export>(parent.AddCommand(
      "export", "Write all of a study's rewards as a replay file"));
}

}  // namespace stablemate
