#include <unistd.h>

#include <filesystem>
#include <iostream>

#include "engine/base/quote.h"
#include "proto/server_level.h"
#include "tools/cli/commands.h"
#include "tools/cli/input_flags.h"
#include "tools/cli/lease_flags.h"
#include "tools/cli/study_notices.h"
#include "tools/cli/study_target.h"
#include "tools/files/sheets/feedback_sheet.h"
#include "tools/files/sheets/reward_export.h"
#include "tools/files/sheets/sheet_telling.h"
#include "tools/files/tables/table_output.h"
#include "tools/report/wording.h"

namespace stablemate {
namespace {

// Control characters in names are escaped for a terminal, but not for a file.
bool IsTerminal(const std::string& path) {
  return (path.empty() || path == "-") && isatty(STDOUT_FILENO) != 0;
}

struct Ask : StudyTarget {
  // Only a sheet whose answers the study has may be written over.
  absl::Status CheckOutput(const StudyClient& client) const {
    RETURN_IF_ERROR(CheckOutputPath(out));
    std::error_code error;
    if (!std::filesystem::is_regular_file(out, error) ||
        std::filesystem::is_empty(out, error))
      return absl::OkStatus();
    ASSIGN_OR_RETURN(const v1::Description study, client.Describe());
    Remarks unused;
    const absl::StatusOr<Sheet> old =
        ReadSheetOf(client, study, out, {}, unused);
    const bool is_plain = old.ok() && !old->has_other_content;
    if (is_plain &&
        CountNew(client, old->rows, study.study().settings().two_sided(),
                 /*correct=*/false)
                .value_or(1) == 0)
      return absl::OkStatus();
    return Invalid(
        out,
        is_plain
            ? " has answers that the study does not have; give it to study tell"
            : " is there already, and is more than a sheet of this study; "
              "delete it",
        ", or choose another name");
  }

  absl::StatusOr<ExitCode> Run() const {
    v1::AskRequest request;
    request.mutable_players()->Assign(players.begin(), players.end());
    request.set_worker_id(worker);
    ASSIGN_OR_RETURN(const auto terms,
                     lease.Resolve(!worker.empty(), "--worker"));
    if (terms) *request.mutable_lease() = *terms;
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    RETURN_IF_ERROR(CheckOutput(client));
    // The names come second, so that they cover anyone who has just joined.
    std::vector<v1::Batch> parts;
    ASSIGN_OR_RETURN(const v1::Progress progress,
                     client.Ask(request, [&parts](const v1::Batch& part) {
                       parts.push_back(part);
                     }));
    ASSIGN_OR_RETURN(const v1::Description study,
                     DescribeForOutput(client, IsTerminal(out)));
    if (terms && IsFromFirstRelease(study.study()))
      return absl::UnimplementedError(
          "the server is too old for a pool; upgrade it");
    int64_t matchings = 0;
    RETURN_IF_ERROR(WriteTable(out, [&](TableWriter& table) {
      matchings = WriteSheet(study, parts, table);
      return absl::OkStatus();
    }));
    std::cerr << "Wrote " << GroupedCount(matchings, "matching")
              << (terms && !parts.empty() && matchings == 0
                      ? ", since other workers hold the rest"
                      : "")
              << ". " << WhatIsNext(progress) << '\n';
    return ExitCode::kDone;
  }

  std::vector<std::string> players;
  std::string worker;
  std::string out;
  LeaseFlags lease;
};

struct Tell : StudyTarget {
  absl::StatusOr<ExitCode> Run() const {
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    ASSIGN_OR_RETURN(const v1::Description study, client.Describe());
    Remarks remarks;
    const absl::StatusOr<Sheet> sheet =
        ReadSheetOf(client, study, file, options, remarks);
    RETURN_IF_ERROR(Report(remarks, sheet.status()));
    ASSIGN_OR_RETURN(
        const ToldSheet told,
        TellSheet(client, study.study(), *sheet, mode,
                  [](const v1::Change& change) { PrintChange(change); }));
    std::cout << told.summary << ' ' << WhatIsNext(told.progress) << '\n';
    WarnOfNoiseConflict(told.progress);
    return ExitCode::kDone;
  }

  std::string file;
  SheetOptions options;
  SheetMode mode;
};

struct Export : StudyTarget {
  absl::StatusOr<ExitCode> Run() const {
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    RETURN_IF_ERROR(CheckNotASheet(out));
    RETURN_IF_ERROR(WriteTable(out, [&](TableWriter& table) {
      return WriteRewards(client, IsTerminal(out), table);
    }));
    return ExitCode::kDone;
  }

  std::string out;
};

}  // namespace

void AddFeedbackCommands(const Command& parent) {
  Command command = parent.AddCommand(
      "ask", "Write the unanswered trials, to fill in with a spreadsheet");
  auto& ask = RunOnStudy<Ask>(command);
  command.AddFlag("--out", "FILE", ask.out,
                  "A .xlsx or .csv file (default CSV on standard output)");
  command.AddRepeated("--player", "NAME", ask.players,
                      "Only this player's trials; may be repeated");
  command.Section("Pool").AddFlag(
      "--worker", "NAME", ask.worker,
      "Take matchings that no other worker holds, under this name");
  ask.lease.AddTo(command);
  command.SetFooter(
      "Rows with the same matching number "
      "can be carried out at the same time.");

  command = parent.AddCommand("tell",
                              "Take back a filled-in sheet, whole or in part");
  auto& tell = RunOnStudy<Tell>(command);
  const Flag correct = command.AddSwitch(
      "--correct", tell.mode.correct,
      "Replace earlier answers, in any batch; \"missing\" withdraws one");
  command
      .AddSwitch("--keep-first", tell.mode.keep_first,
                 "Skip the rows whose trials have another answer")
      .Excludes(correct);
  command.AddSwitch("--dry-run", tell.mode.dry_run,
                    "Only check the sheet, and count what it would change");
  command.AddSwitch(
      "--na-is-empty", tell.options.na_is_empty,
      "Leave a trial open if its reward is NA, as R writes an empty cell");
  command.AddFlag("--sheet", "NAME", tell.options.sheet,
                  "A workbook's sheet, by name or number (default the first)");
  command.AddFlag("FILE", "", tell.file, "The sheet; - for standard input")
      .Required();
  command.SetFooter(
      "An empty reward stays open. Write \"missing\" for one that will never "
      "come; it is asked again.\n"
      "Telling the same rows twice is safe.\n"
      "After a swap, mark the asked trials as missing, and give those that "
      "took place to study observe.");

  command = parent.AddCommand(
      "export", "Write all of a study's rewards, as a history or replay file");
  command.AddFlag("--out", "FILE", RunOnStudy<Export>(command).out,
                  "A .xlsx or .csv file (default CSV on standard output)");
}

}  // namespace stablemate
