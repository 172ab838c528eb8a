// Usage: count_runs FOLDER SEED ALGORITHM...
//
// Prints each algorithm's matchings, rounds and rewards on a market as
// `generate` writes it. It links only the engine and the reward sources, so
// that tools/systems/arm64 has little to cross-compile.

#include <fstream>
#include <iostream>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_split.h"
#include "engine/base/status_macros.h"
#include "tools/harness/simulation/in_process.h"

namespace stablemate {
namespace {

using Cells = std::vector<std::string>;

std::vector<Cells> RowsOf(const std::string& path) {
  std::ifstream file(path);
  std::vector<Cells> rows;
  std::string line;
  std::getline(file, line);
  while (std::getline(file, line)) rows.push_back(absl::StrSplit(line, ','));
  return rows;
}

// 0 for "p1" and "a1".
int IndexOf(const std::string& name) { return std::stoi(name.substr(1)) - 1; }

absl::Status Count(const std::string& folder, uint64_t seed,
                   const std::string& algorithm) {
  MarketSpec spec;
  for (const Cells& row : RowsOf(folder + "/market.csv")) {
    ArmSpec& arm = spec.arms.emplace_back(ArmSpec{row[0]});
    for (size_t i = 1; i < row.size(); ++i)
      arm.ranking.push_back(IndexOf(row[i]));
    while (spec.players.size() + 1 < row.size())
      spec.players.push_back(absl::StrCat("p", spec.players.size() + 1));
  }
  ASSIGN_OR_RETURN(Market created, Market::Create(std::move(spec)));
  const auto market = std::make_shared<const Market>(std::move(created));
  std::vector<double> means(market->num_pairs());
  for (const Cells& row : RowsOf(folder + "/means.csv"))
    means.at(market->FindPair(IndexOf(row[0]), IndexOf(row[1]))) =
        std::stod(row[2]);

  Settings settings{.algorithm = algorithm};
  if (algorithm == "budgeted") settings.max_matchings = 5;
  ASSIGN_OR_RETURN(const auto learner, Learner::Create(market, settings));
  const TableOracle oracle =
      OracleFor(*market, {.seed = seed}, MeansTable(*market, means));
  ASSIGN_OR_RETURN(InProcessRun run, InProcessRun::Create(*learner, oracle));
  RETURN_IF_ERROR(run.RunUntil(settings.max_matchings));
  const Progress& progress = learner->progress();
  std::cout << algorithm << ' ' << progress.matchings << ' ' << progress.rounds
            << ' ' << progress.rewards << '\n';
  return absl::OkStatus();
}

}  // namespace
}  // namespace stablemate

int main(int argc, char** argv) {
  for (int i = 3; i < argc; ++i) {
    const absl::Status status =
        stablemate::Count(argv[1], std::stoull(argv[2]), argv[i]);
    if (status.ok()) continue;
    std::cerr << status << '\n';
    return 1;
  }
}
