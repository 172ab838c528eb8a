// A grid of simulated runs, on a family of markets or on the user's own.

#ifndef TOOLS_HARNESS_EXPERIMENT_SWEEP_H_
#define TOOLS_HARNESS_EXPERIMENT_SWEEP_H_

#include <compare>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "oracles/table_oracle.h"
#include "tools/harness/environment/contender.h"
#include "tools/harness/environment/scorecard.h"

namespace stablemate {

struct RunKey {
  int size = 0;
  int setting = 0;        // 0 outside the paper's family.
  int number = 0;         // Of the Contender,
  std::string algorithm;  // and its name.
  int instance = 0;

  auto operator<=>(const RunKey&) const = default;
};

struct RunResult {
  RunKey key;
  int64_t matchings = 0;
  int64_t rounds = 0;
  int64_t rewards = 0;
  int64_t batches = 0;
  bool correct = false;
  bool certified = false;
  // 0 where it does not hold: with a tolerance, and unless rewards are the
  // players' coins.
  double lower_bound = 0;
  // A 'y' or 'n' for each checkpoint that the run reached, and one for its end.
  // Empty unless the sweep asks for them.
  std::string optimal_matching;
  std::string orders_to_partner;
  std::string all_orders;
  std::vector<Measures> checkpoints;  // Empty without a horizon.
};

// What a study ended with.
struct Answer {
  Progress progress;
  Matching matching;
  std::vector<Claim> reasons;  // Needed only with a tolerance.
};

struct Sweep {
  std::vector<int> sizes = {3, 5, 10, 15, 20};
  std::vector<int> settings = {1, 2};
  std::vector<std::string> algorithms = {"uniform", "elimination", "improved",
                                         "adaptive", "certified"};
  int first_instance = 0;
  int instances = 100;
  uint64_t seed = 0;
  // The family. Each run has its own players and setting.
  Recipe recipe;
  RewardScale scale;
  // If set, it replaces those two, and the instances differ in their rewards.
  std::shared_ptr<const Problem> own_problem;
  std::optional<int64_t> horizon;
  std::vector<int64_t> checkpoints;  // As CheckpointsUpTo() takes them.
  // Each run leaves out the settings that its algorithm does not take.
  Settings study;
  bool anytime = false;
  // If set, it carries out each study in place of this process.
  std::function<absl::StatusOr<Answer>(const RunKey&, const Market&,
                                       const Settings&, TableOracle)>
      learn_elsewhere;
};

// InvalidArgument, naming the value at fault.
absl::Status ValidateSweep(const Sweep& sweep);

// The rest need a valid sweep.
std::vector<Contender> ContendersOf(const Sweep& sweep);

// Ascending, without repeats.
std::vector<RunKey> RunsOf(const Sweep& sweep);

uint64_t RunSeed(const Sweep& sweep, const RunKey& key);

// A pure function of its arguments.
absl::StatusOr<RunResult> Simulate(const Sweep& sweep, const RunKey& key);

// Simulates each of `runs`, and calls `finished` with one result at a time, in
// any order. Stops at the first error, its own or one from `finished`.
absl::Status SimulateAll(
    const Sweep& sweep, const std::vector<RunKey>& runs, int threads,
    const std::function<absl::Status(const RunResult&)>& finished);

}  // namespace stablemate

#endif  // TOOLS_HARNESS_EXPERIMENT_SWEEP_H_
