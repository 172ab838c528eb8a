#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "engine/generator.h"
#include "tools/cli/commands.h"
#include "tools/cli/inputs/market_writer.h"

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
    const absl::StatusOr<GeneratedMarket> made =
        GenerateMarket(players, arms, setting, seed);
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
      WriteMeans(made->market, made->means, file);
    }));
    return ExitCode::kDone;
  }

  int players = 0;
  int arms = 0;
  int setting = 1;
  uint64_t seed = 0;
  std::string out;
};

}  // namespace

void AddGenerateCommand(const Command& parent) {
  const Command command = parent.AddCommand(
      "generate", "Write a random market of the kind that the paper simulates");
  auto& generate = command.RunWith<GenerateCommand>();
  command.AddFlag("--players", "N", generate.players, "The number of players")
      .Required();
  command.AddFlag("--arms", "K", generate.arms, "The number of arms")
      .Required();
  command.AddFlag("--setting", "1|2", generate.setting,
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
