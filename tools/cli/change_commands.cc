#include <iostream>
#include <optional>

#include "absl/time/time.h"
#include "service/api/convert.h"
#include "tools/cli/commands.h"
#include "tools/cli/history_flags.h"
#include "tools/cli/input_flags.h"
#include "tools/cli/study_notices.h"
#include "tools/cli/study_target.h"
#include "tools/files/layouts/changed_market.h"
#include "tools/files/tables/names.h"
#include "tools/report/wording.h"

namespace stablemate {
namespace {

ExitCode PrintOutcome(const auto& response) {
  PrintChange(response.change());
  if (response.change().lines().empty()) std::cout << "Nothing changed. ";
  std::cout << WhatIsNext(response.study().progress()) << '\n';
  WarnOfNoiseConflict(response.study().progress());
  return ExitCode::kDone;
}

std::vector<std::string> ToVector(const auto& names) {
  return {names.begin(), names.end()};
}

struct Observe : StudyTarget {
  absl::StatusOr<ExitCode> Run() const {
    if (remove ? history.name.empty() || !history.path.empty()
               : history.path.empty())
      return Invalid("give a FILE, or --remove with the --name of a set");
    if (history.path == "-" && history.name.empty())
      return Invalid(
          "standard input has no name, so give the set one with --name");
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    HistoryFile file;
    file.history.set_name(history.name);
    if (!remove) {
      ASSIGN_OR_RETURN(const v1::Description study, client.Describe());
      ASSIGN_OR_RETURN(const Settings settings,
                       FromProto(study.study().settings()));
      ASSIGN_OR_RETURN(
          file, history.Read(ToVector(study.players()), ToVector(study.arms()),
                             settings, reading));
    }
    if (NameKey(file.sheet_of) == NameKey(id)) {
      return Invalid(file.file,
                     " is a sheet of this study, so give it to study tell, "
                     "even if it is late. "
                     "Trials that were not asked go in a file with the columns "
                     "player,arm,reward");
    }
    const absl::StatusOr<v1::ObserveResponse> response =
        client.Observe(file.history);
    RETURN_IF_ERROR(file.Locate(response.status()));
    return PrintOutcome(*response);
  }

  HistoryFlags history;
  ReadingOptions reading;
  bool remove = false;
};

struct Update : StudyTarget {
  absl::StatusOr<ExitCode> Run() {
    if (files.market.empty() &&
        (!tolerance || !files.capacities.empty() || !files.prior.empty()))
      return Invalid(
          "give the whole market as it is now with --market (--capacities and "
          "--prior need it), or only a --tolerance");
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    std::optional<Market> market;
    if (!files.market.empty()) {
      ASSIGN_OR_RETURN(const v1::Description study, client.Describe());
      Remarks remarks;
      absl::StatusOr<Market> read = ReadChangedMarket(study, files, remarks);
      RETURN_IF_ERROR(Report(remarks, read.status()));
      market = *std::move(read);
    }
    v1::UpdateStudyRequest request;
    request.set_validate_only(dry_run);
    if (tolerance) request.set_tolerance(*tolerance);
    ASSIGN_OR_RETURN(const v1::UpdateStudyResponse response,
                     client.Update(market ? &*market : nullptr, request));
    if (!dry_run) return PrintOutcome(response);
    PrintChange(response.change());
    std::cout << (response.change().lines().empty()
                      ? "Nothing would change.\n"
                      : "This was a dry run, so nothing changed.\n");
    return ExitCode::kDone;
  }

  InputFiles files;
  std::optional<double> tolerance;
  bool dry_run = false;
};

struct Advance : StudyTarget {
  absl::StatusOr<ExitCode> Run() const {
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    ASSIGN_OR_RETURN(const v1::Study study, client.Get());
    ASSIGN_OR_RETURN(
        const v1::AdvanceStudyResponse response,
        client.Advance(batch.value_or(study.progress().batches() + 1)));
    return PrintOutcome(response);
  }

  std::optional<int64_t> batch;
};

struct Changes : StudyTarget {
  absl::StatusOr<ExitCode> Run() const {
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    bool any = false;
    RETURN_IF_ERROR(client.ListChanges([&any](v1::Change change) {
      any = true;
      std::cout << absl::FormatTime(
          "%Y-%m-%d %H:%M:%S UTC\n",
          absl::FromUnixSeconds(change.time().seconds()), absl::UTCTimeZone());
      change.clear_warnings();
      change.clear_warning_messages();
      PrintChange(change, "  ");
    }));
    if (!any) std::cout << "The study has had no changes.\n";
    return ExitCode::kDone;
  }
};

}  // namespace

void AddChangeCommands(const Command& parent) {
  Command command = parent.AddCommand(
      "observe", "Add rewards that no batch asked for, as history");
  auto& observe = RunOnStudy<Observe>(command);
  command.AddFlag("FILE", "", observe.history.path,
                  "player,arm,reward[,arm_reward]; - for standard input");
  command.AddFlag("--name", "NAME", observe.history.name,
                  "The set's name (default the file's)");
  command.AddSwitch("--remove", observe.remove,
                    "Remove the set with that name");
  observe.history.AddSkipFlag(command);
  AddReadingFlags(command, observe.reading);
  command.SetFooter(
      "A set replaces the one of the same name, so a file that grows never "
      "counts twice.");

  command = parent.AddCommand(
      "update", "Change a study's market or tolerance, and keep its evidence");
  auto& update = RunOnStudy<Update>(command);
  AddMarketAndPriorFlags(command, update.files);
  command.AddFlag("--tolerance", "E", update.tolerance, "The new tolerance");
  command.AddSwitch("--dry-run", update.dry_run,
                    "Only print what would change");
  command.SetFooter(
      "Give the whole market as it is now, with its seats: whoever it lacks "
      "has left.\n"
      "An update closes the open batch, so tell the rewards that you have "
      "first.");

  command = parent.AddCommand(
      "advance", "Close the open batch without its unanswered trials");
  command.AddFlag("--batch", "N", RunOnStudy<Advance>(command).batch,
                  "Do nothing if this batch has closed already");
  command.SetFooter(
      "The guarantee needs being late not to depend on the reward. If bad ones "
      "come late, wait for them.");

  RunOnStudy<Changes>(parent.AddCommand(
      "changes",
      "List a study's history sets, corrections and updates, in order"));
}

}  // namespace stablemate
