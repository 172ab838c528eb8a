#include "tools/harness/simulation/in_process.h"

#include <utility>

#include "engine/base/status_macros.h"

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
                          table.has_arm_values ? arm_means[pair] : 0});
  }
  return table;
}

absl::StatusOr<InProcessRun> InProcessRun::Create(Learner& learner,
                                                  const TableOracle& oracle) {
  const Market& market = learner.market();
  InProcessRun run(learner, oracle);
  run.source_pairs_.resize(market.num_pairs());
  for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
    ASSIGN_OR_RETURN(
        run.source_pairs_[pair],
        oracle.index().Find(market.player_of(pair), market.arm_of(pair)));
  }
  const SourceModel& model = oracle.model();
  if (model.kind != SourceKind::kBernoulli ||
      learner.settings().scale != RewardScale{model.low, model.high})
    return run;
  run.counters_.resize(learner.settings().two_sided ? 2 : 1);
  for (const int32_t pair : std::exchange(run.source_pairs_, {})) {
    const SourceRow& row = oracle.index().rows(pair).front();
    const Tape tape(model.seed, row.player, row.arm);
    run.counters_[0].AddPair(tape,
                             learner.settings().scale.FromUser(row.value));
    if (run.counters_.size() > 1)
      run.counters_[1].AddPair(
          tape.ForArm(), learner.settings().scale.FromUser(row.arm_value));
  }
  return run;
}

absl::Status InProcessRun::AnswerBatch() {
  const Batch& batch = *learner_->Ask();
  if (counters_.empty()) return DrawAndTell(batch);
  counters_[0].Count(batch, learner_->state().asked, tallies_.players);
  if (counters_.size() > 1)
    counters_[1].Count(batch, learner_->state().asked, tallies_.arms);
  return learner_->TellTallies(tallies_);
}

absl::Status InProcessRun::DrawAndTell(const Batch& batch) {
  const bool two_sided = learner_->settings().two_sided;
  rewards_.players.resize(batch.total_trials());
  rewards_.arms.resize(two_sided ? rewards_.players.size() : 0);
  size_t slot = 0;
  for (size_t entry = 0; entry < batch.pairs.size();
       slot += batch.trials(entry++)) {
    const PairId pair = batch.pairs[entry];
    oracle_->source().Draw(
        source_pairs_[pair], learner_->asked_before(pair),
        std::span(rewards_.players).subspan(slot, batch.trials(entry)),
        two_sided ? std::span(rewards_.arms).subspan(slot, batch.trials(entry))
                  : std::span<double>());
  }
  return learner_->Tell(rewards_);
}

absl::Status InProcessRun::RunUntil(int64_t matchings) {
  const auto draw = [this](std::span<const PairId> pairs, int64_t trials,
                           LearnerState& state) {
    counters_[0].Add(pairs, trials, state.asked, state.tallies.players);
  };
  while (true) {
    if (!counters_.empty()) learner_->RunAhead(matchings, draw);
    const Batch* batch = learner_->Ask();
    if (batch == nullptr ||
        learner_->progress().matchings + batch->matchings() > matchings)
      return absl::OkStatus();
    RETURN_IF_ERROR(AnswerBatch());
  }
}

}  // namespace stablemate
