#include "tools/simulation/in_process.h"

#include <string>
#include <utility>
#include <vector>

#include "engine/status_macros.h"

namespace stablemate {

TableOracle OracleFor(const Market& market, const SourceModel& model,
                      SourceTable table) {
  return {model, std::move(table), market.player_names(), market.arm_names()};
}

SourceTable MeansTable(const Market& market, std::span<const double> means,
                       std::span<const double> arm_means) {
  SourceTable table{.players = market.player_names(),
                    .arms = market.arm_names(),
                    .has_arm_values = !arm_means.empty()};
  table.rows.reserve(market.num_pairs());
  for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
    table.rows.push_back({market.player_of(pair), market.arm_of(pair),
                          means[pair],
                          arm_means.empty() ? 0 : arm_means[pair]});
  }
  return table;
}

absl::Status RunInProcess(Learner& learner, const TableOracle& oracle,
                          const std::function<void()>& after_batch) {
  const Market& market = learner.market();
  std::vector<int32_t> source_pairs(market.num_pairs());
  for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
    ASSIGN_OR_RETURN(
        source_pairs[pair],
        oracle.index().Find(market.player_of(pair), market.arm_of(pair)));
  }
  const bool two_sided = learner.settings().two_sided;
  Rewards rewards;
  while (const Batch* batch = learner.Ask()) {
    rewards.players.resize(batch->total_trials());
    rewards.arms.resize(two_sided ? rewards.players.size() : 0);
    size_t slot = 0;
    for (size_t entry = 0; entry < batch->pairs.size();
         slot += batch->trials(entry++)) {
      const PairId pair = batch->pairs[entry];
      oracle.source().Draw(
          source_pairs[pair], learner.asked_before(pair),
          std::span(rewards.players).subspan(slot, batch->trials(entry)),
          two_sided
              ? std::span(rewards.arms).subspan(slot, batch->trials(entry))
              : std::span<double>());
    }
    RETURN_IF_ERROR(learner.Tell(rewards));
    if (after_batch) after_batch();
  }
  return absl::OkStatus();
}

}  // namespace stablemate
