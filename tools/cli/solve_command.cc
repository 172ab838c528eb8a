#include <algorithm>
#include <iostream>

#include "engine/base/quote.h"
#include "engine/market/stable_matching.h"
#include "service/api/convert.h"
#include "tools/cli/commands.h"
#include "tools/cli/input_flags.h"
#include "tools/cli/matching_file.h"
#include "tools/cli/messages.h"
#include "tools/cli/result_flags.h"
#include "tools/report/result_json.h"
#include "tools/report/result_text.h"

namespace stablemate {
namespace {

// Many people write 0 for "not interested".
void WarnOfZeros(const std::vector<double>& means, const Matching& matching) {
  const int64_t placed = std::ranges::count_if(matching, [&](PairId pair) {
    return pair != kNoPair && means[pair] == 0;
  });
  if (placed > 0 && std::ranges::min(means) == 0)
    Warn(Message("placed_at_zero", "{count} placed at a 0",
                 Counted(placed, "player"))
             .WithRemedy("if that means \"not acceptable\", give {option}",
                         Option{"unacceptable", "0"}));
}

struct SolveCommand {
  absl::StatusOr<ExitCode> Run() {
    if (optimal_for != "players" && optimal_for != "arms") {
      return Invalid(Message("bad_option_value",
                             "{option}: expected players or arms, not {value}",
                             Option{"optimal_for"}, Name(optimal_for)));
    }
    if (files.source().empty())
      return Invalid(
          Message("source_missing",
                  "give the players' preferences: {means} or {choices}",
                  Option{"means", "FILE"}, Option{"choices", "FILE"}));
    RETURN_IF_ERROR(
        out.Check({files.market, files.capacities, files.source()}));
    files.scale = {.noise_sd_auto = true, .minimize = minimize};
    files.keep_ranks = true;
    ASSIGN_OR_RETURN(Inputs inputs, LoadAndReport(files));
    const double sign = minimize || inputs.means_are_ranks ? -1 : 1;
    for (double& mean : inputs.means) mean *= sign;
    for (double& mean : inputs.arm_means) mean *= sign;
    std::vector<Message> warnings;
    const std::vector<double> scores = StrictPlayerScores(inputs, warnings);
    for (const Message& warning : warnings) Warn(warning);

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
    if (sign > 0) WarnOfZeros(inputs.means, matching);
    const std::string heading = inputs.means_are_ranks ? "rank" : "mean";
    if (proto) {
      result.SerializeToOstream(&std::cout);
    } else if (json) {
      PrintResultJson(result, {}, std::cout);
    } else {
      PrintSolutionText(result, heading, std::cout);
    }
    RETURN_IF_ERROR(out.Write(result, heading));
    return ExitCode::kDone;
  }

  InputFiles files;
  MatchingFile out;
  std::string optimal_for = "players";
  bool minimize = false;
  bool json = false;
  bool proto = false;
};

}  // namespace

void AddSolveCommand(const Command& parent) {
  const Command command = parent.AddCommand(
      "solve",
      "Find the stable matching when the players' preferences are known");
  auto& solve = command.RunWith<SolveCommand>();
  AddMarketFlags(command, solve.files);
  AddPreferenceFlags(command.Section("Market"), solve.files);
  command.AddFlag("--optimal-for", "SIDE", solve.optimal_for,
                  "players (default) or arms");
  command.AddSwitch("--two-sided", solve.files.two_sided,
                    "Take the arms' rankings from the arm_mean column");
  command.AddSwitch("--minimize", solve.minimize,
                    "The means are costs, so lower is better");
  command.AddSwitch("--json", solve.json, "Print one JSON object");
  AddProtoSwitch(command, solve.proto);
  solve.out.AddTo(command);
  command.SetFooter(
      "Example: stablemate solve --market market.csv --choices choices.csv");
}

}  // namespace stablemate
