#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <random>
#include <set>

#include "absl/strings/str_cat.h"
#include "engine/quote.h"
#include "tools/cli/commands.h"
#include "tools/cli/connection_flags.h"
#include "tools/cli/input_flags.h"
#include "tools/cli/progress_line.h"
#include "tools/cli/sweep_servers.h"
#include "tools/cli/sweep_summary.h"
#include "tools/cli/text_table.h"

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

// The same whenever a file is resumed, and new for each sweep to a pipe.
std::string OwnerOf(const std::string& out) {
  if (ResultsFile::IsPipe(out)) {
    std::random_device random;
    return absl::StrCat(random(), ":", random());
  }
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  std::error_code ignored;
  const auto path = std::filesystem::absolute(out, ignored);
  return absl::StrCat(host.data(), ":",
                      weakly_canonical(path, ignored).string());
}

// Two hidden flags serve `stablemate-sweep`. --plan lists the tasks that are
// left, each the flags for one worker's `experiment`. --merge takes those
// workers' output, in any order, from standard input into the file.
struct ExperimentCommand {
  void PrintTasks(const std::vector<RunKey>& runs) const {
    std::string common =
        absl::StrCat(" --seed=", sweep.seed, sweep.anytime ? " --anytime" : "");
    for (const SettingInfo& setting : SettingTable()) {
      if (setting.IsGivenIn(sweep.study))
        absl::StrAppend(&common, " ", setting.flag, "=",
                        setting.TextIn(sweep.study));
    }
    // The largest markets first, so that no worker is left alone with one.
    for (auto run = runs.rbegin(); run != runs.rend();) {
      RunKey first = *run;
      int count = 0;
      for (; run != runs.rend() && *run == first && count < *plan;
           ++run, ++count)
        --first.instance;
      std::cout << "--sizes=" << first.size << " --settings=" << first.setting
                << " --algorithms=" << first.algorithm->name
                << " --first-instance=" << first.instance + 1
                << " --instances=" << count << common << '\n';
    }
  }

  absl::Status RunMissing(ResultsFile& file) const {
    const std::vector<RunKey> runs = file.Missing();
    const int64_t done = std::ssize(file.results());
    const int64_t total = done + std::ssize(runs);
    if (done > 0) {
      std::cerr << "Resuming: " << Grouped(done) << " of "
                << CountOf(total, "run") << " are in the file already.\n";
    }
    ProgressLine bar;
    const auto add = [&](const RunResult& result) {
      if (bar.Due())
        bar.Show(ProgressBar(std::ssize(file.results()) + 1, total));
      return file.Add(result);
    };
    if (!merge) return SimulateAll(sweep, runs, threads, add);
    for (std::string line; std::getline(std::cin, line) && !std::cin.eof();) {
      if (const absl::StatusOr<RunResult> result = file.Parse(line);
          result.ok()) {
        RETURN_IF_ERROR(add(*result));
      } else if (line != file.Header()) {
        return Internal(
            "a worker returned a row of another sweep: ", Quote(line),
            "; give every worker the same version of stablemate");
      }
    }
    return absl::OkStatus();
  }

  void WarnOfUnusedFlags() const {
    if (servers.empty()) {
      unsetenv("STABLEMATE_TOKEN");  // So that only the flags count.
      const absl::StatusOr<ConnectionOptions> given = access.Resolve();
      if (!given.ok() || given->tls || !given->token.empty())
        Warn("the flags for TLS and tokens have no effect without --servers");
    }
    for (const SettingInfo& setting : SettingTable()) {
      const auto takes = [&](const std::string& name) {
        return setting.IsGivenIn(
            SettingsFor(sweep, *FindAlgorithm(name).value()));
      };
      if (setting.IsGivenIn(sweep.study) &&
          std::ranges::none_of(sweep.algorithms, takes)) {
        Warn(absl::StrCat(setting.flag, " has no effect: it is for ",
                          AlgorithmNames(setting.name), " only"));
      }
    }
  }

  absl::Status UseServers() {
    SweepServers chosen{.owner = owner.empty() ? OwnerOf(out) : owner};
    for (const std::string& address :
         std::set(servers.begin(), servers.end())) {
      if (plan || merge) break;  // Only workers need the credentials.
      ASSIGN_OR_RETURN(chosen.servers.emplace_back(), access.Resolve(address));
    }
    sweep.learn_elsewhere = chosen;
    return absl::OkStatus();
  }

  absl::StatusOr<ExitCode> Run() {
    if (!servers.empty()) RETURN_IF_ERROR(UseServers());
    RETURN_IF_ERROR(ValidateSweep(sweep));
    if (threads < 1 || threads > 4096)
      return Invalid("--threads must be from 1 to 4096");
    if (plan.value_or(1) < 1) return Invalid("--plan must be at least 1");
    // A worker, which is given its owner, sees only part of the sweep.
    if (!plan && owner.empty()) WarnOfUnusedFlags();
    ASSIGN_OR_RETURN(std::optional<ResultsFile> file,
                     ResultsFile::Open(out, sweep, overwrite));
    if (plan) {
      const std::vector<RunKey> runs = file->Missing();
      file.reset();  // Gives up the lock, for --merge.
      PrintTasks(runs);
      return ExitCode::kDone;
    }
    RETURN_IF_ERROR(RunMissing(*file));
    if (const int64_t missing = std::ssize(file->Missing()); missing > 0)
      return Internal("the input ended with ", CountOf(missing, "run"),
                      " missing");
    RETURN_IF_ERROR(file->Finish());
    if (!merge)
      PrintSummary(file->results(),
                   out == "-" || out == "/dev/stdout" ? std::cerr : std::cout);
    return ExitCode::kDone;
  }

  Sweep sweep;
  int threads = UsableCores();
  std::string out;
  bool overwrite = false;
  std::vector<std::string> servers;
  ConnectionFlags access;
  std::string owner;
  std::optional<int> plan;  // The most runs in a task.
  bool merge = false;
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
  grid.AddFlag("--algorithms", "A,...", sweep.algorithms,
               "Default all but naive, which is given each market's true gap");
  grid.AddFlag("--instances", "N", sweep.instances,
               "Markets in each cell (default 100)");
  grid.AddFlag("--first-instance", "N", sweep.first_instance,
               "The first market's number, to run part of a sweep (default 0)");
  grid.AddFlag(
      "--seed", "N", sweep.seed,
      "Every algorithm meets the same markets and rewards (default 0)");

  const Command study =
      command.Section("Study, for the algorithms that take each flag");
  for (const SettingInfo& setting : SettingTable()) {
    if (setting.in_sweeps != SettingInfo::InSweeps::kNever)
      AddSettingFlag(study, setting, sweep.study);
  }
  const Command servers = command.Section("Servers");
  servers.AddFlag("--servers", "ADDR,...", experiment.servers,
                  "Hold the studies on these servers, to exercise them");
  experiment.access.AddAccessTo(servers);
  command.AddFlag("--owner", "", experiment.owner, "").Hidden();
  command.AddFlag("--plan", "", experiment.plan, "").Hidden();
  command.AddSwitch("--merge", experiment.merge, "").Hidden();
  command.SetFooter(
      "Example: stablemate experiment --sizes 3,5 --algorithms "
      "adaptive,certified --out runs.csv");
}

}  // namespace stablemate
