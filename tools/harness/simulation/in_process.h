// An InProcessRun answers a Learner's batches from a TableOracle in a plain
// loop, with the same results as a study behind a stream. It is used by sweeps
// and by `learn --in-process`, and is not thread-safe.

#ifndef TOOLS_HARNESS_SIMULATION_IN_PROCESS_H_
#define TOOLS_HARNESS_SIMULATION_IN_PROCESS_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/learner/learner.h"
#include "oracles/coin_counter.h"
#include "oracles/table_oracle.h"

namespace stablemate {

// `table` as the oracle of a study on `market`.
TableOracle OracleFor(const Market& market, const SourceModel& model,
                      SourceTable table);

// The table of a means file in pair order.
SourceTable MeansTable(const Market& market, std::span<const double> means,
                       std::span<const double> arm_means = {});

class InProcessRun {
 public:
  // Both must outlive this. InvalidArgument if the oracle lacks a pair.
  static absl::StatusOr<InProcessRun> Create(Learner& learner,
                                             const TableOracle& oracle);

  // Answers the open batch, which there must be.
  absl::Status AnswerBatch();
  // Answers batches until the learner stops, or would exceed `matchings`.
  absl::Status RunUntil(int64_t matchings);

 private:
  InProcessRun(Learner& learner, const TableOracle& oracle)
      : learner_(&learner), oracle_(&oracle) {}

  absl::Status DrawAndTell(const Batch& batch);

  Learner* learner_;
  const TableOracle* oracle_;
  std::vector<int32_t> source_pairs_;  // By the market's pair.
  Rewards rewards_;
  // For Bernoulli rewards, which need only be counted. By side.
  std::vector<CoinCounter> counters_;
  Tallies tallies_;
};

}  // namespace stablemate

#endif  // TOOLS_HARNESS_SIMULATION_IN_PROCESS_H_
