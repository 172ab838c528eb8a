// Runs a learner against a reward source in a plain loop. It gives the same
// numbers as a study behind a stream.

#ifndef TOOLS_SIMULATION_IN_PROCESS_H_
#define TOOLS_SIMULATION_IN_PROCESS_H_

#include <functional>
#include <span>

#include "absl/status/status.h"
#include "engine/learner.h"
#include "oracles/table_oracle.h"

namespace stablemate {

// `table` as the oracle of a study on `market`.
TableOracle OracleFor(const Market& market, const SourceModel& model,
                      SourceTable table);

// The table that a means file in pair order would give. `arm_means` may be
// empty.
SourceTable MeansTable(const Market& market, std::span<const double> means,
                       std::span<const double> arm_means = {});

// Returns once the learner stops. `after_batch` may be null.
absl::Status RunInProcess(Learner& learner, const TableOracle& oracle,
                          const std::function<void()>& after_batch = nullptr);

}  // namespace stablemate

#endif  // TOOLS_SIMULATION_IN_PROCESS_H_
