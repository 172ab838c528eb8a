#include <iostream>
#include <memory>

#include "service/api/result.h"
#include "tools/cli/commands.h"
#include "tools/cli/history_flags.h"
#include "tools/cli/input_flags.h"
#include "tools/cli/messages.h"
#include "tools/cli/result_flags.h"
#include "tools/report/result_json.h"
#include "tools/report/result_text.h"

namespace stablemate {
namespace {

// What both commands are given. Neither needs a server.
struct StudyInputs {
  absl::Status Load() {
    ASSIGN_OR_RETURN(settings, study.Resolve());
    files.two_sided = settings.two_sided;
    files.scale = settings.scale;
    ASSIGN_OR_RETURN(
        const Inputs inputs,
        LoadAndReport(files, /*more_files=*/!history.path.empty()));
    market = inputs.market;
    ASSIGN_OR_RETURN(past, history.Read(*market, settings, files.reading));
    return absl::OkStatus();
  }

  InputFiles files;
  HistoryFlags history;
  StudyFlags study;
  Settings settings;
  std::shared_ptr<const Market> market;
  HistoryFile past;
};

struct AssessCommand : StudyInputs {
  absl::StatusOr<ExitCode> Run() {
    RETURN_IF_ERROR(output.file().Check(
        {files.market, files.capacities, files.prior, history.path}));
    RETURN_IF_ERROR(Load());
    absl::StatusOr<ResultParts> parts = Assess(
        market, settings, past.history, output.Request(market->num_pairs()));
    RETURN_IF_ERROR(past.Locate(parts.status()));
    v1::ReadResultResponse result;
    while (parts->Next(result)) {
    }
    return output.Print(result);
  }

  ResultFlags output;
};

struct PlanCommand : StudyInputs {
  absl::StatusOr<ExitCode> Run() {
    RETURN_IF_ERROR(Load());
    const absl::StatusOr<v1::PlanResponse> plan =
        PlanStudy(market, settings, past.history);
    RETURN_IF_ERROR(past.Locate(AsBadInput(plan.status())));
    if (proto) {
      plan->SerializeToOstream(&std::cout);
    } else {
      (json ? PrintPlanJson : PrintPlanText)(*plan, std::cout);
    }
    return ExitCode::kDone;
  }

  bool json = false;
  bool proto = false;
};

}  // namespace

void AddAssessCommand(const Command& parent) {
  const Command command = parent.AddCommand(
      "assess",
      "Find the best matching from a log alone, and how far it is certified");
  auto& assess = command.RunWith<AssessCommand>();
  AddMarketAndPriorFlags(command, assess.files).Required();
  assess.history.AddTo(command).Required();
  assess.study.AddTo(command);
  assess.output.AddTo(command);
  command.SetFooter(
      "Exits 0 if the log certifies the matching within --tolerance, and 3 if "
      "not.\n"
      "Example: stablemate assess --market market.csv --history ratings.csv "
      "--reward-range 1,5");
}

void AddPlanCommand(const Command& parent) {
  const Command command = parent.AddCommand(
      "plan",
      "Simulate what a budget would buy, and what certifying would cost");
  auto& plan = command.RunWith<PlanCommand>();
  AddMarketAndPriorFlags(command, plan.files).Required();
  plan.history.AddTo(command);
  plan.study.AddTo(command);
  AddProtoSwitch(command, plan.proto);
  command.AddSwitch("--json", plan.json, "Print one JSON object");
  command.SetFooter(
      "Example: stablemate plan --market market.csv --reward-range 1,5 "
      "--max-matchings 12");
}

}  // namespace stablemate
