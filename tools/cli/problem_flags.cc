#include "tools/cli/problem_flags.h"

#include <utility>

#include "tools/cli/input_flags.h"

namespace stablemate {

void AddFamilyFlags(const Command& section, Recipe& recipe) {
  section.AddFlag("--family", "NAME", recipe.family,
                  FamilyNames() + " (default paper)");
  section.AddFlag("--arms", "K", recipe.arms,
                  "The number of arms (default as many as players)");
  section.AddFlag("--capacity", "C", recipe.capacity,
                  "Each arm's seats (default 1)");
  section.AddFlag("--gap", "G", recipe.gap,
                  "Between evenly spaced means (default 0.8 / (K - 1))");
  section.AddFlag("--worst-mean", "M", recipe.worst_mean,
                  "The least of evenly spaced means (default 0.1); a round "
                  "without an arm is worth 0");
  section.AddFlag("--correlation", "B", recipe.correlation,
                  "For correlated: how far the players agree (default 10)");
}

void ProblemFlags::AddTo(const Command& command) {
  AddMarketFlags(command, files_);
  const Command section = command.Section("Rewards");
  AddSourceFileFlags(section, files_);
  const Flag range = AddRangeFlag(section, range_);
  section
      .AddFlag("--noise-sd", "S", scale_.noise_sd,
               "Rewards are Gaussian, or those of a log are sub-Gaussian")
      .Excludes(range);
  section.AddSwitch("--two-sided", files_.two_sided,
                    "The arms have means too, and their rankings are hidden");
  section.AddSwitch("--minimize", scale_.minimize,
                    "The files hold costs, so lower is better");
}

absl::StatusOr<RewardScale> ProblemFlags::Scale() const {
  RewardScale scale = scale_;
  RETURN_IF_ERROR(SetRange(range_, scale));
  RETURN_IF_ERROR(ValidateValues({.scale = scale}));
  if (scale.minimize && !has_files())
    return Invalid("--minimize is for your own files, not for a family");
  return scale;
}

absl::StatusOr<std::shared_ptr<const Problem>> ProblemFlags::Load() {
  if (!has_files()) return nullptr;
  ASSIGN_OR_RETURN(files_.scale, Scale());
  RETURN_IF_ERROR(SourceFlags().Resolve(files_, *files_.scale).status());
  ASSIGN_OR_RETURN(Inputs inputs, LoadAndReport(files_));
  return Problem::FromTable(inputs.market, std::move(inputs.source),
                            !files_.replay.empty(), *files_.scale,
                            files_.two_sided);
}

}  // namespace stablemate
