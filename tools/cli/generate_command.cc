#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "engine/market/generator.h"
#include "tools/cli/commands.h"
#include "tools/cli/messages.h"
#include "tools/cli/problem_flags.h"
#include "tools/files/layouts/market_writer.h"

namespace stablemate {
namespace {

absl::Status WriteFile(const std::filesystem::path& path,
                       const std::function<void(std::ostream&)>& write) {
  std::ofstream file(path, std::ios::binary);
  if (file) write(file);
  file.close();
  if (file) return absl::OkStatus();
  return Internal("cannot write ", path.string(), ": ",
                  std::generic_category().message(errno));
}

struct GenerateCommand {
  absl::StatusOr<ExitCode> Run() const {
    const absl::StatusOr<GeneratedMarket> made = GenerateMarket(recipe, seed);
    RETURN_IF_ERROR(AsBadInput(made.status()));
    const std::filesystem::path folder = out;
    if (std::error_code error;
        !std::filesystem::create_directories(folder, error) && error) {
      return Internal("cannot make the folder ", out, ": ", error.message());
    }
    RETURN_IF_ERROR(WriteFile(folder / "market.csv", [&](std::ostream& file) {
      WriteMarket(made->market, file);
    }));
    RETURN_IF_ERROR(WriteFile(folder / "means.csv", [&](std::ostream& file) {
      WriteMeans(made->market, made->means, file, made->arm_means);
    }));
    if (!made->arm_means.empty())
      Warn(
          "the arms' orders are in means.csv, so give --two-sided with these "
          "files");
    return ExitCode::kDone;
  }

  Recipe recipe;
  uint64_t seed = 0;
  std::string out;
};

}  // namespace

void AddGenerateCommand(const Command& parent) {
  const Command command = parent.AddCommand(
      "generate", "Write a random market; by default, of the paper's kind");
  auto& generate = command.RunWith<GenerateCommand>();
  command
      .AddFlag("--players", "N", generate.recipe.players,
               "The number of players")
      .Required();
  AddFamilyFlags(command, generate.recipe);
  command.AddSwitch("--two-sided", generate.recipe.two_sided,
                    "Give the arms means too");
  command.AddFlag("--setting", "1|2", generate.recipe.setting,
                  "1: random gaps (default); 2: the largest gaps at the top");
  command.AddFlag("--seed", "N", generate.seed,
                  "The market's seed (default 0)");
  command
      .AddFlag("--out", "DIR", generate.out,
               "Where to write, or replace, market.csv and means.csv")
      .Required();
  command.SetFooter(
      "Example: stablemate generate --players 5 --arms 5 --setting 1 --seed 7 "
      "--out demo");
}

}  // namespace stablemate
