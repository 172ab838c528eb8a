#include <iostream>

#include "engine/base/quote.h"
#include "tools/cli/commands.h"
#include "tools/cli/history_flags.h"
#include "tools/cli/input_flags.h"
#include "tools/cli/result_flags.h"
#include "tools/cli/study_notices.h"
#include "tools/cli/study_target.h"
#include "tools/report/result_json.h"
#include "tools/report/text_table.h"
#include "tools/report/wording.h"

namespace stablemate {
namespace {

ExitCode PrintStudy(const v1::Study& study, bool json) {
  if (json) {
    PrintStudyJson(study, std::cout);
  } else {
    std::cout << "study " << study.id() << " is "
              << StatusPhrase(study.progress()) << ": "
              << GroupedCount(
                     study.player_count() - study.former_player_count(),
                     "player")
              << ", "
              << GroupedCount(study.arm_count() - study.former_arm_count(),
                              "arm")
              << ", " << Grouped(study.progress().matchings()) << " of "
              << GroupedCount(study.settings().max_matchings(), "matching")
              << " spent";
    if (const int64_t history = study.progress().history_rewards(); history > 0)
      std::cout << ", " << GroupedCount(history, "reward") << " of history";
    std::cout << '\n';
  }
  WarnOfNoiseConflict(study.progress());
  return ExitCode::kDone;
}

struct Create : StudyTarget {
  absl::StatusOr<ExitCode> Run() {
    ASSIGN_OR_RETURN(const Settings settings, study.Resolve());
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    files.two_sided = settings.two_sided;
    files.scale = settings.scale;
    ASSIGN_OR_RETURN(
        const Inputs inputs,
        LoadAndReport(files, /*more_files=*/!history.path.empty()));
    ASSIGN_OR_RETURN(const HistoryFile past,
                     history.Read(*inputs.market, settings, files.reading));
    const absl::StatusOr<v1::Study> created =
        client.Create(*inputs.market, settings, past.history);
    RETURN_IF_ERROR(past.Locate(created.status()));
    WarnOfBudget(*created);
    return PrintStudy(*created, json);
  }

  InputFiles files;
  StudyFlags study;
  HistoryFlags history;
  bool json = false;
};

struct Show : StudyTarget {
  absl::StatusOr<ExitCode> Run() const {
    RETURN_IF_ERROR(output.file().Check({}));
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    ASSIGN_OR_RETURN(const v1::Study study, client.Get());
    ASSIGN_OR_RETURN(const v1::ReadResultResponse result,
                     client.ReadResult(output.Request(study.pair_count())));
    return output.Print(result);
  }

  ResultFlags output;
};

struct List : StudyTarget {
  absl::StatusOr<ExitCode> Run() const {
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    ASSIGN_OR_RETURN(const std::vector<v1::Study> studies, client.List());
    if (json) {
      PrintStudiesJson(studies, std::cout);
      return ExitCode::kDone;
    }
    TextTable table({{"study"},
                     {"status"},
                     {"algorithm"},
                     {"players", true},
                     {"arms", true},
                     {"matchings", true},
                     {"waiting for", true}});
    for (const v1::Study& study : studies) {
      const v1::Progress& progress = study.progress();
      table.AddRow({study.id(), StatusPhrase(progress),
                    AlgorithmWord(study.settings().algorithm()),
                    Grouped(study.player_count() - study.former_player_count()),
                    Grouped(study.arm_count() - study.former_arm_count()),
                    Grouped(progress.matchings()),
                    Grouped(progress.pending_rewards())});
    }
    if (studies.empty()) {
      std::cout << "The server has no studies.\n";
    } else {
      table.Print(std::cout);
    }
    return ExitCode::kDone;
  }

  bool json = false;
};

struct Watch : StudyTarget {
  absl::StatusOr<ExitCode> Run() const {
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    ASSIGN_OR_RETURN(v1::Study study, client.Get());
    RETURN_IF_ERROR(client.Watch([&](const v1::Progress& progress) {
      *study.mutable_progress() = progress;
      if (json) {
        PrintProgressJson(progress, std::cout);
      } else {
        std::cout << StatusPhrase(progress) << ": "
                  << ProgressSummary(progress);
        if (progress.pending_rewards() > 0)
          std::cout << "; waiting for "
                    << GroupedCount(progress.pending_rewards(), "reward");
        std::cout << '\n';
      }
      std::cout.flush();
      WarnOfNoiseConflict(progress);
    }));
    return ExitCodeFor(study);
  }

  bool json = false;
};

struct Budget : StudyTarget {
  absl::StatusOr<ExitCode> Run() const {
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    ASSIGN_OR_RETURN(const v1::Study study, client.RaiseBudget(max_matchings));
    return PrintStudy(study, json);
  }

  int64_t max_matchings = 0;
  bool json = false;
};

struct Delete : StudyTarget {
  absl::StatusOr<ExitCode> Run() const {
    ASSIGN_OR_RETURN(const StudyClient client, Connect());
    RETURN_IF_ERROR(client.Delete());
    std::cout << "study " << id << " is deleted\n";
    return ExitCode::kDone;
  }
};

}  // namespace

void AddStudyCommands(const Command& parent) {
  Command command = parent.AddCommand(
      "create",
      "Create a study; doing so again with the same settings changes nothing");
  auto& create = RunOnStudy<Create>(command);
  AddMarketAndPriorFlags(command, create.files).Required();
  create.study.AddTo(command);
  create.history.AddTo(command);
  command.AddSwitch("--json", create.json, "Print one JSON object");

  command = parent.AddCommand(
      "show", "Print a study's matching, or its best guess so far");
  RunOnStudy<Show>(command).output.AddTo(command);

  command = parent.AddCommand("list", "List a server's studies");
  auto& list = command.RunWith<List>();
  list.connection.AddTo(command);
  command.AddSwitch("--json", list.json, "Print one JSON object");

  command = parent.AddCommand(
      "watch", "Print a line for each change until the study stops");
  command.AddSwitch("--json", RunOnStudy<Watch>(command).json,
                    "Print one JSON object a line");

  command = parent.AddCommand(
      "budget", "Raise a study's budget, which resumes one that ran out");
  auto& budget = RunOnStudy<Budget>(command);
  command
      .AddFlag("--max-matchings", "N", budget.max_matchings,
               "The new budget, counted from the study's start")
      .Required();
  command.AddSwitch("--json", budget.json, "Print one JSON object");

  RunOnStudy<Delete>(parent.AddCommand(
      "delete", "Delete a study and its rewards for good; export them first"));
}

}  // namespace stablemate
