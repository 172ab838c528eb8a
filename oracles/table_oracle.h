// A TableOracle gives rewards from a table of means or a replay log, through
// the RewardSource that a SourceModel names. ServeRewards() and InProcessRun
// draw from it. It is immutable, and therefore thread-safe.

#ifndef ORACLES_TABLE_ORACLE_H_
#define ORACLES_TABLE_ORACLE_H_

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "oracles/reward_source.h"
#include "oracles/source_index.h"

namespace stablemate {

enum class SourceKind { kBernoulli, kGaussian, kReplay };

struct SourceModel {
  SourceKind kind = SourceKind::kBernoulli;
  uint64_t seed = 0;
  double low = 0;   // Bernoulli only.
  double high = 1;  // Bernoulli only.
  double sd = 1;    // Gaussian only.
};

class TableOracle {
 public:
  // `players` and `arms` are the study's names.
  TableOracle(const SourceModel& model, SourceTable table,
              std::vector<std::string> players, std::vector<std::string> arms);

  const SourceModel& model() const { return model_; }
  const SourceIndex& index() const { return *index_; }
  const RewardSource& source() const { return *source_; }

 private:
  SourceModel model_;
  std::unique_ptr<const SourceIndex> index_;
  std::unique_ptr<const RewardSource> source_;
};

}  // namespace stablemate

#endif  // ORACLES_TABLE_ORACLE_H_
