#include "oracles/table_oracle.h"

#include <utility>

#include "oracles/bernoulli.h"
#include "oracles/gaussian.h"
#include "oracles/replay.h"

namespace stablemate {

TableOracle::TableOracle(const SourceModel& model, SourceTable table,
                         std::vector<std::string> players,
                         std::vector<std::string> arms)
    : model_(model),
      index_(std::make_unique<SourceIndex>(std::move(table), std::move(players),
                                           std::move(arms))) {
  switch (model.kind) {
    case SourceKind::kBernoulli:
      source_ = std::make_unique<BernoulliSource>(*index_, model.seed,
                                                  model.low, model.high);
      break;
    case SourceKind::kGaussian:
      source_ = std::make_unique<GaussianSource>(*index_, model.seed, model.sd);
      break;
    case SourceKind::kReplay:
      source_ = std::make_unique<ReplaySource>(*index_, model.seed);
      break;
  }
}

}  // namespace stablemate
