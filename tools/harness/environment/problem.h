// A market together with its true means and its source of rewards: what a
// benchmark knows and a learner must not. Immutable once it is made, and so
// thread-safe.

#ifndef TOOLS_HARNESS_ENVIRONMENT_PROBLEM_H_
#define TOOLS_HARNESS_ENVIRONMENT_PROBLEM_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/algorithm/settings.h"
#include "engine/market/generator.h"
#include "engine/market/preferences.h"
#include "oracles/table_oracle.h"

namespace stablemate {

struct Problem {
  // A two-sided family without a noise sd gets 1. InvalidArgument for a bad
  // recipe, or means that `scale` does not allow.
  static absl::StatusOr<std::shared_ptr<const Problem>> Generate(
      const Recipe& recipe, RewardScale scale, uint64_t seed);

  // A log's true means are its own averages. InvalidArgument if `table` lacks a
  // pair of the market.
  static absl::StatusOr<std::shared_ptr<const Problem>> FromTable(
      std::shared_ptr<const Market> market, SourceTable table, bool is_log,
      const RewardScale& scale, bool two_sided);

  bool two_sided() const { return !values.arms.empty(); }
  Preferences truth() const { return {*market, values.players, values.arms}; }
  // Turns a mean into a value, and back.
  double sign() const { return scale.minimize ? -1 : 1; }
  TableOracle Oracle(uint64_t seed) const;

  std::shared_ptr<const Market> market;
  RewardScale scale;
  SourceKind kind;
  SourceTable table;
  std::vector<int32_t> source_pairs;  // By pair: its number in any Oracle().
  // By pair: the true means, negated if they are costs.
  BySide<double> values;
  // That of a player without an arm: 0, or among costs the highest.
  double unmatched_value = 0;
  Matching optimal;   // The stable matching that is best for the players,
  Matching pessimal;  // and the one that is best for the arms.
};

// Seeds the market and the rewards of one instance of a sweep, whatever the
// learner. It has at most 15 digits, so a spreadsheet keeps it whole.
uint64_t RunSeed(uint64_t sweep_seed, int players, int setting, int instance);

}  // namespace stablemate

#endif  // TOOLS_HARNESS_ENVIRONMENT_PROBLEM_H_
