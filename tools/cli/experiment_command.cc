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
#include "engine/base/quote.h"
#include "tools/cli/commands.h"
#include "tools/cli/connection_flags.h"
#include "tools/cli/input_flags.h"
#include "tools/cli/messages.h"
#include "tools/cli/problem_flags.h"
#include "tools/cli/progress_line.h"
#include "tools/cli/sweep_servers.h"
#include "tools/cli/sweep_summary.h"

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
                      " of ", GroupedCount(total, "run"));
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
// left, each the flags that one worker's `experiment` gets in place of the
// sweep's own. --merge takes those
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
      if (sweep.own_problem == nullptr)
        std::cout << "--sizes=" << first.size << ' ';
      if (first.setting != 0)
        std::cout << "--settings=" << first.setting << ' ';
      std::cout << "--algorithms=" << first.algorithm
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
                << GroupedCount(total, "run") << " are in the file already.\n";
    }
    ProgressLine bar;
    const auto add = [&](const RunResult& result) {
      if (bar.Due())
        bar.Show(ProgressBar(std::ssize(file.results()) + 1, total));
      return file.Add(result);
    };
    if (!merge) return SimulateAll(sweep, runs, threads, add);
    for (std::string line; std::getline(std::cin, line) && !std::cin.eof();) {
      if (const absl::StatusOr<RunResult> result = file.format().Parse(line);
          result.ok()) {
        RETURN_IF_ERROR(add(*result));
      } else if (line != file.format().header()) {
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
      const auto takes = [&](const Contender& contender) {
        return contender.algorithm != nullptr &&
               setting.IsGivenIn(contender.settings);
      };
      if (setting.IsGivenIn(sweep.study) &&
          std::ranges::none_of(ContendersOf(sweep), takes)) {
        Warn(absl::StrCat(
            setting.flag, " has no effect: it is for ",
            AlgorithmNames(setting.refusal.empty() ? "" : setting.name),
            " only"));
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

  absl::Status ChooseMarkets() {
    if (problem.has_files() &&
        (sizes || settings || sweep.recipe != Recipe())) {
      return Invalid(
          "your files give the market, so drop --sizes, --settings, --family "
          "and the flags of its shape");
    }
    if (settings && sweep.recipe.family != kPaperFamily)
      return Invalid("--settings is for the paper's family only");
    ASSIGN_OR_RETURN(sweep.scale, problem.Scale());
    ASSIGN_OR_RETURN(sweep.own_problem, problem.Load());
    sweep.recipe.two_sided = problem.two_sided();
    sweep.sizes = sizes.value_or(sweep.sizes);
    sweep.settings = settings.value_or(sweep.settings);
    if (problem.has_files())
      sweep.sizes = {sweep.own_problem->market->num_players()};
    if (problem.has_files() || sweep.recipe.family != kPaperFamily)
      sweep.settings = {0};
    return absl::OkStatus();
  }

  absl::StatusOr<ExitCode> Run() {
    RETURN_IF_ERROR(ChooseMarkets());
    if (sweep.horizon)
      sweep.algorithms = DefaultContenders(sweep.recipe.is_two_sided());
    sweep.algorithms = algorithms.value_or(sweep.algorithms);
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
      return Internal("the input ended with ", GroupedCount(missing, "run"),
                      " missing");
    RETURN_IF_ERROR(file->Finish());
    if (!merge)
      PrintSummary(file->results(),
                   out == "-" || out == "/dev/stdout" ? std::cerr : std::cout);
    return ExitCode::kDone;
  }

  Sweep sweep;
  std::optional<std::vector<int>> sizes;
  std::optional<std::vector<int>> settings;
  std::optional<std::vector<std::string>> algorithms;
  ProblemFlags problem;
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
  command.AddFlag("--horizon", "T", sweep.horizon,
                  "Play T rounds, and measure regret and stability");
  command.AddFlag("--checkpoints", "T,...", sweep.checkpoints,
                  "When to measure them (default 10, 13, 16, 20, ...)");

  const Command grid = command.Section("Grid");
  grid.AddFlag("--sizes", "N,...", experiment.sizes,
               "The numbers of players (default 3,5,10,15,20)");
  grid.AddFlag("--settings", "S,...", experiment.settings,
               "The paper's reward settings (default 1,2)");
  grid.AddFlag("--algorithms", "A,...", experiment.algorithms,
               ContenderNames() +
                   "; parameters follow colons, as in ucb:c=4 or "
                   "certified:delta=0.01 (default the paper's; with --horizon, "
                   "certified and the baselines)");
  grid.AddFlag("--instances", "N", sweep.instances,
               "Markets in each cell (default 100)");
  grid.AddFlag("--first-instance", "N", sweep.first_instance,
               "The first market's number, to run part of a sweep (default 0)");
  grid.AddFlag(
      "--seed", "N", sweep.seed,
      "Every algorithm meets the same markets and rewards (default 0)");
  AddFamilyFlags(command.Section("A family of markets"), sweep.recipe);
  experiment.problem.AddTo(command);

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
