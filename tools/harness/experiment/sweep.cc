#include "tools/harness/experiment/sweep.h"

#include <algorithm>
#include <atomic>
#include <limits>
#include <memory>
#include <mutex>
#include <set>
#include <thread>

#include "engine/generator.h"
#include "engine/learner.h"
#include "engine/setting_table.h"
#include "engine/stable_matching.h"
#include "engine/status_macros.h"
#include "oracles/tape.h"
#include "tools/harness/experiment/anytime.h"
#include "tools/harness/experiment/lower_bound.h"
#include "tools/harness/simulation/in_process.h"

namespace stablemate {
namespace {

constexpr int64_t kMostRuns = 10'000'000;

double SmallestGap(const GeneratedMarket& made) {
  double gap = 1;
  const int arms = made.market.num_arms();
  for (auto first = made.means.begin(); first != made.means.end();
       first += arms) {
    std::vector<double> means(first, first + arms);
    std::ranges::sort(means);
    for (int i = 1; i < arms; ++i) gap = std::min(gap, means[i] - means[i - 1]);
  }
  return gap;
}

// With a tolerance, any matching whose comparisons all hold is right too.
bool KeepsItsPromise(const Answer& answer, double tolerance,
                     const GeneratedMarket& made, const Matching& optimal) {
  const auto holds = [&](const Claim& claim) {
    return made.means[claim.better] > made.means[claim.worse] - tolerance;
  };
  return answer.matching == optimal ||
         (tolerance > 0 && std::ranges::all_of(answer.reasons, holds));
}

// Measures at the last decision before each checkpoint, and at the end.
absl::Status RunWithCheckpoints(Learner& learner, InProcessRun& run,
                                int64_t budget, const GeneratedMarket& made,
                                const Matching& optimal, RunResult& result) {
  for (int index = 0;; ++index) {
    const int64_t checkpoint = std::min(Checkpoint(index), budget);
    RETURN_IF_ERROR(learner.RaiseBudget(
        std::max(checkpoint, learner.settings().max_matchings)));
    RETURN_IF_ERROR(run.RunUntil(checkpoint));
    const AnytimeMeasures measures =
        MeasureAnytime(learner, made.means, optimal);
    result.optimal_matching += measures.optimal_matching ? 'y' : 'n';
    result.orders_to_partner += measures.orders_to_partner ? 'y' : 'n';
    result.all_orders += measures.all_orders ? 'y' : 'n';
    if (checkpoint == budget ||
        learner.progress().status == StudyStatus::kCertified)
      return absl::OkStatus();
  }
}

absl::StatusOr<Answer> LearnHere(
    const Sweep& sweep, Settings settings,
    const std::shared_ptr<const GeneratedMarket>& made,
    const TableOracle& oracle, const Matching& optimal, RunResult& result) {
  const int64_t budget = settings.max_matchings;
  // A budget that grows by checkpoints ends the paper's long batches there, and
  // changes no round. It would change the batches that `certified` plans.
  if (sweep.anytime && result.key.algorithm->has_rounds)
    settings.max_matchings = 1;
  ASSIGN_OR_RETURN(const std::unique_ptr<Learner> learner,
                   Learner::Create({made, &made->market}, settings));
  ASSIGN_OR_RETURN(InProcessRun run, InProcessRun::Create(*learner, oracle));
  RETURN_IF_ERROR(sweep.anytime ? RunWithCheckpoints(*learner, run, budget,
                                                     *made, optimal, result)
                                : run.RunUntil(budget));
  Answer answer{learner->progress(), learner->BestMatching()};
  if (settings.tolerance == 0) return answer;
  for (const Comparison& each : learner->Comparisons())
    answer.reasons.push_back(each.claim);
  return answer;
}

}  // namespace

absl::Status ValidateSweep(const Sweep& sweep) {
  if (sweep.anytime && sweep.learn_elsewhere) {
    return Invalid(
        "--anytime cannot be used with --servers, "
        "which do not know the true means");
  }
  for (const int size : sweep.sizes) {
    if (size < 1) return Invalid("a size must be at least 1, not ", size);
    if (const absl::Status fits =
            CheckMarketLimits(size, size, int64_t{size} * size);
        !fits.ok()) {
      return Invalid("size ", size, ": ", fits.message());
    }
  }
  for (const int setting : sweep.settings)
    RETURN_IF_ERROR(GenerateMarket(1, 1, setting, 0).status());
  const int64_t cells = std::ssize(sweep.sizes) * std::ssize(sweep.settings) *
                        std::ssize(sweep.algorithms);
  if (cells == 0 || sweep.instances < 1 ||
      sweep.instances > kMostRuns / cells) {
    return Invalid("a sweep has at least 1 instance and at most ", kMostRuns,
                   " runs");
  }
  if (sweep.first_instance < 0 ||
      sweep.first_instance >
          std::numeric_limits<int>::max() - sweep.instances) {
    return Invalid("the first instance cannot be ", sweep.first_instance);
  }
  for (const std::string& name : sweep.algorithms)
    RETURN_IF_ERROR(FindAlgorithm(name).status());
  return ValidateValues(sweep.study);
}

Settings SettingsFor(const Sweep& sweep, const Algorithm& algorithm) {
  Settings settings = sweep.study;
  settings.algorithm = algorithm.name;
  Settings defaults;
  for (const SettingInfo& setting : SettingTable()) {
    if (setting.refusal.empty() || algorithm.Takes(setting.name)) continue;
    std::visit(
        [&]<typename T>(T* value) {
          *value = *std::get<T*>(setting.field(defaults));
        },
        setting.field(settings));
  }
  return settings;
}

std::vector<RunKey> RunsOf(const Sweep& sweep) {
  std::vector<RunKey> runs;
  for (const int size : std::set(sweep.sizes.begin(), sweep.sizes.end())) {
    for (const int setting :
         std::set(sweep.settings.begin(), sweep.settings.end())) {
      for (const Algorithm& algorithm : Algorithms()) {
        if (std::ranges::count(sweep.algorithms, algorithm.name) == 0) continue;
        for (int i = 0; i < sweep.instances; ++i)
          runs.push_back({size, setting, &algorithm, sweep.first_instance + i});
      }
    }
  }
  return runs;
}

uint64_t RunSeed(uint64_t sweep_seed, const RunKey& key) {
  return Mix(Mix(Mix(Mix(sweep_seed) + key.size) + key.setting) +
             key.instance) >>
         15;
}

absl::StatusOr<RunResult> Simulate(const Sweep& sweep, const RunKey& key) {
  const uint64_t seed = RunSeed(sweep.seed, key);
  ASSIGN_OR_RETURN(GeneratedMarket generated,
                   GenerateMarket(key.size, key.size, key.setting, seed));
  const auto made =
      std::make_shared<const GeneratedMarket>(std::move(generated));
  const Market& market = made->market;
  const Matching optimal =
      DeferredAcceptance(Preferences(market, made->means), Side::kPlayers);

  Settings settings = SettingsFor(sweep, *key.algorithm);
  if (key.algorithm->Takes("min_gap")) settings.min_gap = SmallestGap(*made);
  TableOracle oracle =
      OracleFor(market, {.seed = seed}, MeansTable(market, made->means));

  RunResult result{.key = key};
  if (settings.tolerance == 0)
    result.lower_bound =
        MatchingsLowerBound(market, made->means, optimal, settings.delta);
  ASSIGN_OR_RETURN(
      const Answer answer,
      sweep.learn_elsewhere
          ? sweep.learn_elsewhere(key, market, settings, std::move(oracle))
          : LearnHere(sweep, settings, made, oracle, optimal, result));
  const Progress& progress = answer.progress;
  result.matchings = progress.matchings;
  result.rounds = progress.rounds;
  result.rewards = progress.rewards;
  result.batches = progress.batches;
  result.correct = KeepsItsPromise(answer, settings.tolerance, *made, optimal);
  result.certified = progress.status == StudyStatus::kCertified;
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
