#include "tools/harness/experiment/sweep.h"

#include <algorithm>
#include <atomic>
#include <limits>
#include <memory>
#include <mutex>
#include <set>
#include <thread>

#include "engine/algorithm/setting_table.h"
#include "tools/harness/environment/play.h"
#include "tools/harness/experiment/anytime.h"
#include "tools/harness/experiment/lower_bound.h"
#include "tools/harness/simulation/in_process.h"

namespace stablemate {
namespace {

constexpr int64_t kMostRuns = 10'000'000;

Recipe RecipeOf(const Sweep& sweep, int size, int setting) {
  Recipe recipe = sweep.recipe;
  recipe.players = size;
  if (recipe.family == kPaperFamily) recipe.setting = setting;
  return recipe;
}

absl::StatusOr<std::shared_ptr<const Problem>> ProblemOf(const Sweep& sweep,
                                                         const RunKey& key) {
  if (sweep.own_problem != nullptr) return sweep.own_problem;
  return Problem::Generate(RecipeOf(sweep, key.size, key.setting), sweep.scale,
                           RunSeed(sweep, key));
}

// Measures at the last decision before each checkpoint, and at the end.
absl::Status RunWithCheckpoints(Learner& learner, InProcessRun& run,
                                int64_t budget, const Problem& problem,
                                RunResult& result) {
  for (int index = 0;; ++index) {
    const int64_t checkpoint = std::min(Checkpoint(index), budget);
    RETURN_IF_ERROR(learner.RaiseBudget(
        std::max(checkpoint, learner.settings().max_matchings)));
    RETURN_IF_ERROR(run.RunUntil(checkpoint));
    const AnytimeMeasures measures =
        MeasureAnytime(learner, problem.values.players, problem.optimal);
    result.optimal_matching += measures.optimal_matching ? 'y' : 'n';
    result.orders_to_partner += measures.orders_to_partner ? 'y' : 'n';
    result.all_orders += measures.all_orders ? 'y' : 'n';
    if (checkpoint == budget || learner.progress().noise_conflict ||
        learner.progress().certified())
      return absl::OkStatus();
  }
}

absl::StatusOr<Answer> LearnHere(const Sweep& sweep, Settings settings,
                                 const Problem& problem,
                                 const TableOracle& oracle, RunResult& result) {
  const int64_t budget = settings.max_matchings;
  // A budget that grows by checkpoints ends the paper's long batches there, and
  // changes no round. It would change the batches that `certified` plans.
  if (sweep.anytime && AlgorithmOf(settings).has_rounds)
    settings.max_matchings = 1;
  ASSIGN_OR_RETURN(const std::unique_ptr<Learner> learner,
                   Learner::Create(problem.market, settings));
  ASSIGN_OR_RETURN(InProcessRun run, InProcessRun::Create(*learner, oracle));
  RETURN_IF_ERROR(
      sweep.anytime ? RunWithCheckpoints(*learner, run, budget, problem, result)
                    : run.RunUntil(budget));
  return Answer{learner->progress(), learner->BestMatching(),
                ReasonsOf(*learner)};
}

absl::Status RunToStop(const Sweep& sweep, const Problem& problem,
                       const Contender& contender, RunResult& result) {
  const Settings settings = SettingsOn(problem, contender);
  TableOracle oracle = problem.Oracle(RunSeed(sweep, result.key));
  ASSIGN_OR_RETURN(const Answer answer,
                   sweep.learn_elsewhere
                       ? sweep.learn_elsewhere(result.key, *problem.market,
                                               settings, std::move(oracle))
                       : LearnHere(sweep, settings, problem, oracle, result));
  const Progress& progress = answer.progress;
  result.matchings = progress.matchings;
  result.rounds = progress.rounds;
  result.rewards = progress.rewards;
  result.batches = progress.batches;
  result.correct = KeepsItsPromise(problem, answer.matching, settings.tolerance,
                                   answer.reasons);
  result.certified = progress.certified();
  return absl::OkStatus();
}

absl::Status RunToHorizon(const Sweep& sweep,
                          const std::shared_ptr<const Problem>& problem,
                          const Contender& contender, RunResult& result) {
  ASSIGN_OR_RETURN(const std::vector<int64_t> checkpoints,
                   CheckpointsUpTo(*sweep.horizon, sweep.checkpoints));
  ASSIGN_OR_RETURN(
      Played played,
      Play(problem, contender, RunSeed(sweep, result.key), checkpoints));
  result.matchings = played.score.matchings;
  result.rounds = played.rounds;
  result.rewards = played.score.rewards;
  result.batches = played.batches;
  result.correct = played.score.correct;
  result.certified = played.score.stopped;
  result.checkpoints = std::move(played.score.checkpoints);
  return absl::OkStatus();
}

absl::Status CheckKindOfRun(const Sweep& sweep) {
  if (sweep.anytime && sweep.learn_elsewhere) {
    return Invalid(Message("anytime_with_servers",
                           "{anytime} cannot be used with {servers}, which do "
                           "not know the true means",
                           Option{"anytime"}, Option{"servers"}));
  }
  if (sweep.learn_elsewhere && (sweep.horizon || sweep.own_problem != nullptr ||
                                sweep.recipe.is_two_sided())) {
    return Invalid(Message(
        "sweep_not_for_servers",
        "{servers} takes only one-sided families of markets, and no {horizon}",
        Option{"servers"}, Option{"horizon"}));
  }
  if (!sweep.horizon) {
    return sweep.checkpoints.empty()
               ? absl::OkStatus()
               : Invalid(Message("checkpoints_need_horizon",
                                 "{checkpoints} needs {horizon}",
                                 Option{"checkpoints"}, Option{"horizon"}));
  }
  if (sweep.anytime)
    return Invalid(
        Message("anytime_with_horizon",
                "{horizon} has checkpoints of its own, so drop {anytime}",
                Option{"horizon"}, Option{"anytime"}));
  return CheckpointsUpTo(*sweep.horizon, sweep.checkpoints).status();
}

}  // namespace

absl::Status ValidateSweep(const Sweep& sweep) {
  RETURN_IF_ERROR(CheckKindOfRun(sweep));
  for (const int size : sweep.sizes) {
    if (size < 1)
      return Invalid(Message("size_too_small",
                             "a size must be at least 1, not {size}", size));
    for (const int setting : sweep.settings) {
      if (sweep.own_problem != nullptr) break;
      const absl::Status fits = CheckRecipe(RecipeOf(sweep, size, setting));
      if (absl::IsResourceExhausted(fits))
        return Invalid(
            MessageOf(fits).WithPrefix(Phrase("size {size}: ", size)));
      RETURN_IF_ERROR(fits);
    }
  }
  const int64_t cells = std::ssize(sweep.sizes) * std::ssize(sweep.settings) *
                        std::ssize(sweep.algorithms);
  if (cells == 0 || sweep.instances < 1 ||
      sweep.instances > kMostRuns / cells) {
    return Invalid(Message(
        "invalid_run_count",
        "a sweep has at least 1 instance and at most {limit} runs", kMostRuns));
  }
  if (sweep.first_instance < 0 ||
      sweep.first_instance >
          std::numeric_limits<int>::max() - sweep.instances) {
    return Invalid(Message("invalid_first_instance",
                           "the first instance cannot be {value}",
                           sweep.first_instance));
  }
  RETURN_IF_ERROR(ValidateValues(sweep.study));
  // More arms may take a family's means out of range.
  if (sweep.recipe.family != kPaperFamily) {
    RETURN_IF_ERROR(ProblemOf(sweep, {.size = std::ranges::max(sweep.sizes),
                                      .setting = sweep.settings.front()})
                        .status());
  }
  ASSIGN_OR_RETURN(const std::shared_ptr<const Problem> sample,
                   ProblemOf(sweep, {.size = std::ranges::min(sweep.sizes),
                                     .setting = sweep.settings.front()}));
  for (const std::string& name : sweep.algorithms) {
    ASSIGN_OR_RETURN(const Contender contender,
                     Contender::Parse(name, sweep.study));
    if (contender.baseline != nullptr && !sweep.horizon)
      return Invalid(Message("baseline_needs_horizon",
                             "{algorithm} never stops, so it needs {option}",
                             contender.name, Option{"horizon"}));
    RETURN_IF_ERROR(CheckCanPlay(*sample, contender));
  }
  return absl::OkStatus();
}

std::vector<Contender> ContendersOf(const Sweep& sweep) {
  std::vector<Contender> contenders;
  for (const std::string& name : sweep.algorithms)
    contenders.push_back(Contender::Parse(name, sweep.study).value());
  return contenders;
}

std::vector<RunKey> RunsOf(const Sweep& sweep) {
  std::set<RunKey> cells;
  for (const Contender& contender : ContendersOf(sweep)) {
    for (const int size : sweep.sizes) {
      for (const int setting : sweep.settings)
        cells.insert({size, setting, contender.number, contender.name});
    }
  }
  std::vector<RunKey> runs;
  for (const RunKey& cell : cells) {
    for (int i = 0; i < sweep.instances; ++i)
      runs.emplace_back(cell).instance = sweep.first_instance + i;
  }
  return runs;
}

uint64_t RunSeed(const Sweep& sweep, const RunKey& key) {
  return RunSeed(sweep.seed, key.size, key.setting, key.instance);
}

absl::StatusOr<RunResult> Simulate(const Sweep& sweep, const RunKey& key) {
  ASSIGN_OR_RETURN(const std::shared_ptr<const Problem> problem,
                   ProblemOf(sweep, key));
  ASSIGN_OR_RETURN(const Contender contender,
                   Contender::Parse(key.algorithm, sweep.study));
  RunResult result{.key = key};
  if (contender.settings.tolerance == 0 && !problem->two_sided() &&
      problem->kind == SourceKind::kBernoulli &&
      problem->scale == RewardScale()) {
    result.lower_bound =
        MatchingsLowerBound(*problem->market, problem->values.players,
                            problem->optimal, contender.settings.delta);
  }
  RETURN_IF_ERROR(sweep.horizon
                      ? RunToHorizon(sweep, problem, contender, result)
                      : RunToStop(sweep, *problem, contender, result));
  return result;
}

absl::Status SimulateAll(
    const Sweep& sweep, const std::vector<RunKey>& runs, int threads,
    const std::function<absl::Status(const RunResult&)>& finished) {
  // The largest markets go first, so that no thread ends alone with one.
  std::atomic<int64_t> left = std::ssize(runs);
  std::mutex mutex;
  absl::Status status;
  const auto work = [&] {
    for (int64_t next = --left; next >= 0; next = --left) {
      const absl::StatusOr<RunResult> result = Simulate(sweep, runs[next]);
      const std::lock_guard lock(mutex);
      if (status.ok())
        status = result.ok() ? finished(*result) : result.status();
      if (!status.ok()) return;
    }
  };
  std::vector<std::thread> workers(std::min<size_t>(threads, runs.size()));
  for (std::thread& worker : workers) worker = std::thread(work);
  for (std::thread& worker : workers) worker.join();
  return status;
}

}  // namespace stablemate
