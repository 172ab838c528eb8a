#include <iostream>

#include "engine/quote.h"
#include "engine/stable_matching.h"
#include "service/convert.h"
#include "tools/cli/commands.h"
#include "tools/cli/input_flags.h"
#include "tools/cli/result_json.h"
#include "tools/cli/result_text.h"

namespace stablemate {
namespace {

struct SolveCommand {
  absl::StatusOr<ExitCode> Run() const {
    if (optimal_for != "players" && optimal_for != "arms") {
      return Invalid("--optimal-for: expected players or arms, not ",
                     Quote(optimal_for));
    }
    ASSIGN_OR_RETURN(Inputs inputs, LoadAndWarn(files));
    const double sign = minimize ? -1 : 1;
    for (double& mean : inputs.means) mean *= sign;
    for (double& mean : inputs.arm_means) mean *= sign;
    std::vector<std::string> warnings;
    const std::vector<double> scores = StrictPlayerScores(inputs, warnings);
    for (const std::string& warning : warnings) Warn(warning);

    const Market& market = *inputs.market;
    const Preferences preferences(market, scores,
                                  files.two_sided ? std::span(inputs.arm_means)
                                                  : std::span<const double>());
    const Matching matching = DeferredAcceptance(
        preferences, optimal_for == "arms" ? Side::kArms : Side::kPlayers);
    v1::ReadResultResponse result;
    for (PlayerId player = 0; player < market.num_players(); ++player) {
      v1::Match& match = *result.add_matches();
      match = ToMatchProto(market, matching, player);
      if (matching[player] != kNoPair)
        match.mutable_estimate()->set_mean(sign *
                                           inputs.means[matching[player]]);
    }
    if (json) {
      PrintResultJson(result, {}, std::cout);
    } else {
      PrintSolutionText(result, std::cout);
    }
    return ExitCode::kDone;
  }

  InputFiles files;
  std::string optimal_for = "players";
  bool minimize = false;
  bool json = false;
};

}  // namespace

void AddSolveCommand(const Command& parent) {
  const Command command = parent.AddCommand(
      "solve", "Find the stable matching when the means are known");
  auto& solve = command.RunWith<SolveCommand>();
  AddMarketFlags(command, solve.files);
  command
      .AddFlag("--means", "FILE", solve.files.means,
               "Each player's mean reward from each arm")
      .Required();
  command.AddFlag("--optimal-for", "SIDE", solve.optimal_for,
                  "players (default) or arms");
  command.AddSwitch("--two-sided", solve.files.two_sided,
                    "Take the arms' rankings from the arm_mean column");
  command.AddSwitch("--minimize", solve.minimize,
                    "The means are costs, so lower is better");
  command.AddSwitch("--json", solve.json, "Print one JSON object");
  command.SetFooter(
      "Example: stablemate solve --market market.csv --means means.csv");
}

}  // namespace stablemate
