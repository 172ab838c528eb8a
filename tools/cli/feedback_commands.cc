#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <span>
#include <utility>

#include "absl/strings/str_replace.h"
#include "engine/quote.h"
#include "tools/cli/commands.h"
#include "tools/cli/feedback_sheet.h"
#include "tools/cli/lease_flags.h"
#include "tools/cli/study_target.h"
#include "tools/cli/tables/place.h"
#include "tools/cli/text_table.h"
#include "tools/cli/wording.h"

namespace stablemate {
namespace {

using Rows = std::span<const SheetRow>;

constexpr size_t kRowsPerReport = 50'000;

// Escapes control characters in names for a terminal, but not for a file.
std::string ForOutput(const std::string& name) {
  static const bool is_terminal = isatty(STDOUT_FILENO) != 0;
  return is_terminal ? Printable(name) : name;
}

absl::StatusOr<v1::Description> DescribeForOutput(const StudyClient& client) {
  ASSIGN_OR_RETURN(v1::Description study, client.Describe());
  for (std::string& name : *study.mutable_players()) name = ForOutput(name);
  for (std::string& name : *study.mutable_arms()) name = ForOutput(name);
  return study;
}

struct Ask : StudyTarget {
  absl::StatusOr<ExitCode> Run() const {
    v1::AskRequest request;
    request.mutable_players()->Assign(players.begin(), players.end());
    request.set_worker_id(worker);
    ASSIGN_OR_RETURN(const auto terms,
                     lease.Resolve(!worker.empty(), "--worker"));
    if (terms) *request.mutable_lease() = *terms;
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    // The names come second, so that they cover anyone who has just joined.
    std::vector<v1::Batch> parts;
    ASSIGN_OR_RETURN(const v1::Progress progress,
                     client.Ask(request, [&parts](const v1::Batch& part) {
                       parts.push_back(part);
                     }));
    ASSIGN_OR_RETURN(const v1::Description study, DescribeForOutput(client));
    if (terms && !study.study().has_accepted_rewards())
      return absl::UnimplementedError(
          "the server is too old for a pool; upgrade it");
    SheetWriter sheet(study, std::cout);
    for (const v1::Batch& part : parts) sheet.Add(part);
    std::cerr << "Wrote " << CountOf(sheet.matchings(), "matching")
              << (terms && !parts.empty() && sheet.matchings() == 0
                      ? ", since other workers hold the rest"
                      : "")
              << ". " << WhatIsNext(progress) << '\n';
    return ExitCode::kDone;
  }

  std::vector<std::string> players;
  std::string worker;
  LeaseFlags lease;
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
    std::vector<std::string> warnings;
    const absl::StatusOr<Sheet> sheet = ReadSheet(file, study, warnings);
    RETURN_IF_ERROR(AsBadInput(sheet.status()));
    for (const std::string& warning : warnings) Warn(warning);
    if (sheet->rows.empty()) Warn(sheet->name + ": no reward is filled in");

    std::vector<SheetRow> good;
    for (const Rows rows : SplitIntoReports(sheet->rows))
      RETURN_IF_ERROR(Check(client, *sheet, rows, good));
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
              << (correct ? " and " + CountOf(corrected, "correction") : "")
              << "; " << Grouped(std::ssize(sheet->rows) - accepted - corrected)
              << " already there, " << Grouped(sheet->blank_rows)
              << " left empty. " << WhatIsNext(progress) << '\n';
    WarnOfNoiseConflict(progress);
    return ExitCode::kDone;
  }

  std::string file;
  bool correct = false;
  bool keep_first = false;
  bool dry_run = false;
  bool two_sided = false;
};

struct Export : StudyTarget {
  void EndRow(CsvWriter& csv) const {
    if (replayed) csv.Integer(1);
    csv.EndRow();
  }

  void WriteOutcome(const v1::Description& study, int64_t batch_id,
                    const v1::Outcome& outcome, CsvWriter& csv) const {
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
      EndRow(csv.Integer(batch_id).Integer(matching.asked_before(pair) +
                                           position % matching.repeats()));
    }
  }

  // History has no batch or trial in this study.
  void WriteHistory(const v1::PairRewards& entry, CsvWriter& csv) const {
    const std::string player = ForOutput(entry.player());
    const std::string arm = ForOutput(entry.arm());
    for (int i = 0; i < entry.rewards_size(); ++i) {
      csv.Text(player).Text(arm).Number(entry.rewards(i));
      if (!entry.arm_rewards().empty()) csv.Number(entry.arm_rewards(i));
      EndRow(csv.Empty().Empty());
    }
  }

  absl::StatusOr<ExitCode> Run() {
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    ASSIGN_OR_RETURN(v1::Description study, DescribeForOutput(client));
    replayed = study.study().replayed();
    bool is_first = true;
    CsvWriter csv(std::cout);
    csv.Text("player").Text("arm").Text("reward");
    if (study.study().settings().two_sided()) csv.Text("arm_reward");
    csv.Text("batch").Text("trial");
    if (replayed) csv.Text("replayed");
    csv.EndRow();
    absl::Status names;
    RETURN_IF_ERROR(client.Export([&](const v1::ExportRewardsResponse& part) {
      // The export is of one moment, which may be later than the description.
      if (std::exchange(is_first, false)) {
        absl::StatusOr<v1::Description> newer = DescribeForOutput(client);
        names = newer.status();
        if (newer.ok()) study = *std::move(newer);
      }
      if (!names.ok()) return;
      for (const v1::PairRewards& entry : part.history().pairs())
        WriteHistory(entry, csv);
      for (const v1::Outcome& outcome : part.report().outcomes())
        WriteOutcome(study, part.report().batch_id(), outcome, csv);
    }));
    RETURN_IF_ERROR(names);
    return ExitCode::kDone;
  }

  bool replayed = false;
};

}  // namespace

void AddFeedbackCommands(const Command& parent) {
  Command command = parent.AddCommand(
      "ask",
      "Write the unanswered trials as CSV, to fill in with a spreadsheet");
  auto& ask = RunOnStudy<Ask>(command);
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
  command.AddFlag("FILE", "", tell.file, "The sheet; - for standard input")
      .Required();
  command.SetFooter(
      "An empty reward stays open. Write \"missing\" for one that will never "
      "come; it is asked again.\n"
      "Telling the same rows twice is safe.\n"
      "After a swap, mark the asked trials as missing, and give those that "
      "took place to study observe.");

  RunOnStudy<Export>(parent.AddCommand(
      "export", "Write all of a study's rewards, as a history or replay file"));
}

}  // namespace stablemate
