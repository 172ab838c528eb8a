#include "service/result.h"
#include "tools/cli/commands.h"
#include "tools/cli/history_file.h"
#include "tools/cli/input_flags.h"
#include "tools/cli/result_flags.h"

namespace stablemate {
namespace {

struct AssessCommand {
  absl::StatusOr<ExitCode> Run() {
    ASSIGN_OR_RETURN(const Settings settings, study.Resolve());
    files.two_sided = settings.two_sided;
    ASSIGN_OR_RETURN(const Inputs inputs, LoadAndWarn(files));
    ASSIGN_OR_RETURN(const HistoryFile past,
                     history.Read(*inputs.market, settings));
    absl::StatusOr<ResultParts> parts =
        Assess(inputs.market, settings, past.history,
               output.Request(inputs.market->num_pairs()));
    RETURN_IF_ERROR(past.Locate(parts.status()));
    v1::ReadResultResponse result;
    while (parts->Next(result)) {
    }
    return output.Print(result);
  }

  InputFiles files;
  HistoryFlags history;
  StudyFlags study;
  ResultFlags output;
};

}  // namespace

void AddAssessCommand(const Command& parent) {
  const Command command = parent.AddCommand(
      "assess",
      "Find the best matching from a log alone, and how far it is certified");
  auto& assess = command.RunWith<AssessCommand>();
  AddMarketFlags(command, assess.files).Required();
  assess.history.AddTo(command).Required();
  assess.study.AddTo(command);
  assess.output.AddTo(command);
  command.SetFooter(
      "Exits 0 if the log certifies the matching within --tolerance, and 3 if "
      "not.\n"
      "Example: stablemate assess --market market.csv --history ratings.csv "
      "--reward-range 1,5");
}

}  // namespace stablemate
