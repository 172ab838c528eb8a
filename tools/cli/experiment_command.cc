#include <sched.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <map>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "tools/cli/commands.h"
#include "tools/cli/progress_line.h"
#include "tools/cli/text_table.h"
#include "tools/experiment/results_file.h"

namespace stablemate {
namespace {

int UsableCores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof(cores), &cores) == 0 ? CPU_COUNT(&cores)
                                                          : 1;
}

std::string ProgressBar(int64_t done, int64_t total) {
  constexpr int kWidth = 30;
  const auto filled = static_cast<int>(kWidth * done / total);
  return absl::StrCat("[", std::string(filled, '#'),
                      std::string(kWidth - filled, '.'), "] ", Grouped(done),
                      " of ", CountOf(total, "run"));
}

// Sums over the instances of one size, setting and algorithm.
struct Cell {
  void Add(const RunResult& result) {
    ++runs;
    matchings += static_cast<double>(result.matchings);
    squares += std::pow(static_cast<double>(result.matchings), 2);
    batches += static_cast<double>(result.batches);
    lower_bound += result.lower_bound;
    wrong += result.correct ? 0 : 1;
    unfinished += result.certified ? 0 : 1;
  }

  std::string Mean(double sum) const {
    return Grouped(std::llround(sum / runs));
  }
  std::string Deviation() const {
    return runs < 2
               ? ""
               : Grouped(std::llround(std::sqrt(
                     std::max(0.0, squares - matchings * matchings / runs) /
                     (runs - 1))));
  }

  int runs = 0;
  int wrong = 0;
  int unfinished = 0;
  double matchings = 0;
  double squares = 0;
  double batches = 0;
  double lower_bound = 0;
};

void PrintSummary(const RunResults& results, std::ostream& out) {
  std::map<std::tuple<int, int, Algorithm>, Cell> cells;
  for (const auto& [key, result] : results)
    cells[{key.setting, key.size, key.algorithm}].Add(result);
  TextTable table({{"setting", true},
                   {"size", true},
                   {"algorithm"},
                   {"matchings", true},
                   {"sd", true},
                   {"adaptive / this", true},
                   {"lower bound", true},
                   {"batches", true},
                   {"wrong", true},
                   {"out of budget", true}});
  for (const auto& [key, cell] : cells) {
    const auto [setting, size, algorithm] = key;
    const auto adaptive = cells.find({setting, size, Algorithm::kAdaptive});
    const bool comparable = adaptive != cells.end() && cell.matchings > 0;
    table.AddRow({absl::StrCat(setting), absl::StrCat(size),
                  std::string(AlgorithmName(algorithm)),
                  cell.Mean(cell.matchings), cell.Deviation(),
                  comparable
                      ? absl::StrFormat(
                            "%.2f", adaptive->second.matchings / cell.matchings)
                      : "",
                  cell.Mean(cell.lower_bound), cell.Mean(cell.batches),
                  Grouped(cell.wrong),
                  cell.unfinished > 0 ? Grouped(cell.unfinished) : ""});
  }
  table.Print(out);
}

struct ExperimentCommand {
  absl::Status RunMissing(ResultsFile& file) const {
    std::vector<RunKey> runs = RunsOf(sweep);
    const int64_t total = std::ssize(runs);
    if (const int64_t done =
            std::erase_if(runs,
                          [&file](const RunKey& key) {
                            return file.results().contains(key);
                          });
        done > 0) {
      std::cerr << "Resuming: " << Grouped(done) << " of "
                << CountOf(total, "run") << " are in the file already.\n";
    }
    ProgressLine line;
    return SimulateAll(sweep, runs, threads, [&](const RunResult& result) {
      if (line.Due())
        line.Show(ProgressBar(std::ssize(file.results()) + 1, total));
      return file.Add(result);
    });
  }

  absl::StatusOr<ExitCode> Run() {
    if (!algorithms.empty()) sweep.algorithms.clear();
    for (const std::string& name : algorithms) {
      ASSIGN_OR_RETURN(sweep.algorithms.emplace_back(), ParseAlgorithm(name));
    }
    RETURN_IF_ERROR(ValidateSweep(sweep));
    if (threads < 1 || threads > 4096)
      return absl::InvalidArgumentError("--threads must be from 1 to 4096");
    ASSIGN_OR_RETURN(ResultsFile file,
                     ResultsFile::Open(out, sweep, overwrite));
    RETURN_IF_ERROR(RunMissing(file));
    RETURN_IF_ERROR(file.Finish());
    PrintSummary(file.results(),
                 out == "-" || out == "/dev/stdout" ? std::cerr : std::cout);
    return ExitCode::kDone;
  }

  Sweep sweep;
  std::vector<std::string> algorithms;
  int threads = UsableCores();
  std::string out;
  bool overwrite = false;
};

}  // namespace

void AddExperimentCommand(const Command& parent) {
  const Command command = parent.AddCommand(
      "experiment",
      "Simulate a grid of markets and algorithms; by default, the paper's");
  auto& experiment = command.RunWith<ExperimentCommand>();
  Sweep& sweep = experiment.sweep;
  command
      .AddFlag("--out", "FILE", experiment.out,
               "One CSV row for each run; - for standard output")
      .Required();
  command.AddSwitch("--overwrite", experiment.overwrite,
                    "Start afresh instead of resuming from the file");
  command.AddFlag("--threads", "N", experiment.threads,
                  "Results do not depend on it (default all cores)");
  command.AddSwitch("--anytime", sweep.anytime,
                    "Record the paper's three anytime measures at checkpoints");

  const Command grid = command.Section("Grid");
  grid.AddFlag("--sizes", "N,...", sweep.sizes,
               "Players, and as many arms (default 3,5,10,15,20)");
  grid.AddFlag("--settings", "S,...", sweep.settings,
               "The paper's reward settings (default 1,2)");
  grid.AddFlag("--algorithms", "A,...", experiment.algorithms,
               "Default all but naive, which is given each market's true gap");
  grid.AddFlag("--instances", "N", sweep.instances,
               "Markets in each cell (default 100)");
  grid.AddFlag("--first-instance", "N", sweep.first_instance,
               "The first market's number, to run part of a sweep (default 0)");
  grid.AddFlag(
      "--seed", "N", sweep.seed,
      "Every algorithm meets the same markets and rewards (default 0)");

  const Command study = command.Section("Study");
  study.AddFlag("--delta", "P", sweep.study.delta,
                "The allowed chance of a wrong answer (default 0.1)");
  study.AddFlag("--max-matchings", "N", sweep.study.max_matchings,
                "Each run's budget (default 10,000,000)");
  study.AddFlag("--max-batch", "N", sweep.study.max_batch_matchings,
                "The most matchings in one batch (default no cap)");
  study.AddFlag("--tolerance", "E", sweep.study.tolerance,
                "For certified only; as for learn");
  study.AddFlag("--batch-growth", "F", sweep.study.batch_growth,
                "For certified only; as for learn");
  command.SetFooter(
      "Example: stablemate experiment --sizes 3,5 --algorithms "
      "adaptive,certified --out runs.csv");
}

}  // namespace stablemate
