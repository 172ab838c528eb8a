#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <span>
#include <utility>

#include "absl/strings/str_replace.h"
#include "engine/quote.h"
#include "tools/cli/commands.h"
#include "tools/cli/feedback_sheet.h"
#include "tools/cli/input_flags.h"
#include "tools/cli/lease_flags.h"
#include "tools/cli/study_target.h"
#include "tools/cli/tables/place.h"
#include "tools/cli/tables/table_output.h"
#include "tools/cli/text_table.h"
#include "tools/cli/wording.h"

namespace stablemate {
namespace {

using Rows = std::span<const SheetRow>;

constexpr size_t kRowsPerReport = 50'000;

// Escapes control characters in names for a terminal, but not for a file.
std::string ForOutput(const std::string& name, const std::string& path) {
  static const bool is_terminal = isatty(STDOUT_FILENO) != 0;
  return is_terminal && (path.empty() || path == "-") ? Printable(name) : name;
}

absl::StatusOr<v1::Description> DescribeForOutput(const StudyClient& client,
                                                  const std::string& path) {
  ASSIGN_OR_RETURN(v1::Description study, client.Describe());
  for (std::string& name : *study.mutable_players())
    name = ForOutput(name, path);
  for (std::string& name : *study.mutable_arms()) name = ForOutput(name, path);
  return study;
}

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

absl::StatusOr<std::vector<v1::Batch>> OpenBatch(const StudyClient& client) {
  std::vector<v1::Batch> parts;
  RETURN_IF_ERROR(
      client.Ask({}, [&parts](const v1::Batch& part) { parts.push_back(part); })
          .status());
  return parts;
}

// How many of `rows` the study does not have yet. It changes nothing.
absl::StatusOr<int64_t> CountNew(const StudyClient& client, Rows rows,
                                 bool two_sided, bool correct) {
  int64_t count = 0;
  for (const Rows part : SplitIntoReports(rows)) {
    v1::TellRequest request;
    *request.mutable_report() = ToReport(part, two_sided);
    request.set_validate_only(true);
    request.set_correct(correct);
    ASSIGN_OR_RETURN(const v1::TellResponse told,
                     client.Tell(std::move(request)));
    count += told.receipt().accepted();
  }
  return count;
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
    const absl::StatusOr<Sheet> old = ReadSheet(
        out, study, {.ask = [&] { return OpenBatch(client); }}, unused);
    const bool is_plain = old.ok() && !old->holds_more;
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
                     DescribeForOutput(client, out));
    if (terms && !study.study().has_accepted_rewards())
      return absl::UnimplementedError(
          "the server is too old for a pool; upgrade it");
    int64_t matchings = 0;
    RETURN_IF_ERROR(WriteTable(out, [&](TableWriter& table) {
      matchings = WriteSheet(study, parts, table);
      return absl::OkStatus();
    }));
    std::cerr << "Wrote " << CountOf(matchings, "matching")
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
  absl::StatusOr<v1::TellResponse> Send(const StudyClient& client, Rows rows,
                                        bool validate_only) const {
    v1::TellRequest request;
    *request.mutable_report() = ToReport(rows, two_sided);
    request.set_validate_only(validate_only);
    request.set_correct(correct);
    return client.Tell(std::move(request));
  }

  // Has the server check `rows`, and adds those to send to `good`. If it
  // refuses them, halves them until the line at fault is found.
  absl::Status Check(const StudyClient& client, const Sheet& sheet, Rows rows,
                     std::vector<SheetRow>& good) const {
    absl::Status status = Send(client, rows, /*validate_only=*/true).status();
    if (status.ok()) good.insert(good.end(), rows.begin(), rows.end());
    const bool conflicts = absl::IsAlreadyExists(status);
    if (!absl::IsInvalidArgument(status) && !conflicts) return status;
    if (rows.size() > 1) {
      RETURN_IF_ERROR(Check(client, sheet, rows.first(rows.size() / 2), good));
      return Check(client, sheet, rows.subspan(rows.size() / 2), good);
    }
    if (conflicts && keep_first) return absl::OkStatus();
    return Place{sheet.name, rows.front().line}.Error(
        absl::StrReplaceAll(status.message(), {{", outcome 0: ", ": "}}),
        conflicts && !correct
            ? " (--correct replaces it, and --keep-first skips this row)"
            : "",
        "; nothing from the file was taken");
  }

  absl::StatusOr<ExitCode> Run() {
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    ASSIGN_OR_RETURN(const v1::Description study, client.Describe());
    two_sided = study.study().settings().two_sided();
    Remarks remarks;
    options.ask = [&] { return OpenBatch(client); };
    const absl::StatusOr<Sheet> sheet =
        ReadSheet(file, study, options, remarks);
    RETURN_IF_ERROR(Report(remarks, sheet.status()));
    if (sheet->rows.empty()) Warn(sheet->name + ": no reward is filled in");

    std::vector<SheetRow> good;
    for (const Rows rows : SplitIntoReports(sheet->rows))
      RETURN_IF_ERROR(Check(client, *sheet, rows, good));
    std::vector<SheetRow> no_reward = good;
    std::erase_if(no_reward, [](const SheetRow& row) { return !row.missing; });
    ASSIGN_OR_RETURN(const int64_t missing,
                     CountNew(client, no_reward, two_sided, correct));
    int64_t accepted = 0;
    int64_t corrected = 0;
    v1::Progress progress = study.study().progress();
    for (const Rows rows : SplitIntoReports(good)) {
      ASSIGN_OR_RETURN(const v1::TellResponse told,
                       Send(client, rows, dry_run));
      accepted += told.receipt().accepted();
      corrected += told.receipt().corrected();
      progress = told.progress();
      PrintChange(told.change());
    }
    std::cout << (dry_run ? "Would take " : "Took ")
              << CountOf(accepted, "answer")
              << (missing > 0 ? " (" + CountOf(accepted - missing, "reward") +
                                    " and " + Grouped(missing) + " missing)"
                              : "")
              << (correct ? " and " + CountOf(corrected, "correction") : "")
              << "; " << Grouped(std::ssize(sheet->rows) - accepted - corrected)
              << " already there, " << Grouped(sheet->blank_rows)
              << " left empty. " << WhatIsNext(progress) << '\n';
    WarnOfNoiseConflict(progress);
    return ExitCode::kDone;
  }

  std::string file;
  SheetOptions options;
  bool correct = false;
  bool keep_first = false;
  bool dry_run = false;
  bool two_sided = false;
};

struct Export : StudyTarget {
  void EndRow(TableWriter& table) const {
    if (replayed) table.Integer(1);
    table.EndRow();
  }

  void WriteOutcome(const v1::Description& study, int64_t batch_id,
                    const v1::Outcome& outcome, TableWriter& table) const {
    const v1::Matching& matching = outcome.matching();
    std::vector<bool> missing(outcome.rewards_size());
    for (const int32_t position : outcome.missing())
      missing.at(position) = true;
    for (int position = 0; position < outcome.rewards_size(); ++position) {
      if (missing[position]) continue;
      const int pair = position / matching.repeats();
      table.Text(study.players().at(matching.players(pair)))
          .Text(study.arms().at(matching.arms(pair)))
          .Number(outcome.rewards(position));
      if (!outcome.arm_rewards().empty())
        table.Number(outcome.arm_rewards(position));
      EndRow(table.Integer(batch_id).Integer(matching.asked_before(pair) +
                                             position % matching.repeats()));
    }
  }

  // History has no batch or trial in this study.
  void WriteHistory(const v1::PairRewards& entry, TableWriter& table) const {
    const std::string player = ForOutput(entry.player(), out);
    const std::string arm = ForOutput(entry.arm(), out);
    for (int i = 0; i < entry.rewards_size(); ++i) {
      table.Text(player).Text(arm).Number(entry.rewards(i));
      if (!entry.arm_rewards().empty()) table.Number(entry.arm_rewards(i));
      EndRow(table.Empty().Empty());
    }
  }

  absl::StatusOr<ExitCode> Run() {
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    RETURN_IF_ERROR(CheckNotASheet(out));
    RETURN_IF_ERROR(WriteTable(
        out, [&](TableWriter& table) { return Write(client, table); }));
    return ExitCode::kDone;
  }

  absl::Status Write(const StudyClient& client, TableWriter& table) {
    ASSIGN_OR_RETURN(v1::Description study, DescribeForOutput(client, out));
    replayed = study.study().replayed();
    bool is_first = true;
    table.Text("player").Text("arm").Text("reward");
    if (study.study().settings().two_sided()) table.Text("arm_reward");
    table.Text("batch").Text("trial");
    if (replayed) table.Text("replayed");
    table.EndRow();
    absl::Status names;
    RETURN_IF_ERROR(client.Export([&](const v1::ExportRewardsResponse& part) {
      // The export is of one moment, which may be later than the description.
      if (std::exchange(is_first, false)) {
        absl::StatusOr<v1::Description> newer = DescribeForOutput(client, out);
        names = newer.status();
        if (newer.ok()) study = *std::move(newer);
      }
      if (!names.ok()) return;
      for (const v1::PairRewards& entry : part.history().pairs())
        WriteHistory(entry, table);
      for (const v1::Outcome& outcome : part.report().outcomes())
        WriteOutcome(study, part.report().batch_id(), outcome, table);
    }));
    return names;
  }

  std::string out;
  bool replayed = false;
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
      "--correct", tell.correct,
      "Replace earlier answers, in any batch; \"missing\" withdraws one");
  command
      .AddSwitch("--keep-first", tell.keep_first,
                 "Skip the rows whose trials have another answer")
      .Excludes(correct);
  command.AddSwitch("--dry-run", tell.dry_run,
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
