#include "engine/learner/learner_rebuilder.h"

#include <numeric>
#include <utility>

namespace stablemate {

LearnerRebuilder::LearnerRebuilder(std::shared_ptr<const Market> market,
                                   const Settings& settings)
    : learner_(new Learner(std::move(market), settings)) {}

void LearnerRebuilder::SetBatchOpen(bool batch_is_open) {
  if (batch_is_open == (learner_->Ask() != nullptr)) return;
  if (!batch_is_open) return learner_->EndStage();
  learner_->strategy_->BeginStage();
  LearnerState& state = learner_->state_;
  state.stage = {
      .pairs = std::vector<PairId>(market().num_pairs()),
      .tallies = EmptyTallies(market().num_pairs(), settings().two_sided),
      .batches = {Batch()}};
  std::iota(state.stage.pairs.begin(), state.stage.pairs.end(), 0);
}

void LearnerRebuilder::AddBatch(const PairTallies& rewards, bool ends_stage) {
  SetBatchOpen(/*batch_is_open=*/true);
  LearnerState& state = learner_->state_;
  rewards.AddTo(state.stage.tallies, settings().scale.bounded());
  state.progress.rewards += rewards.count();
  SetBatchOpen(!ends_stage);
}

std::unique_ptr<Learner> LearnerRebuilder::Finish(const Learner& present) && {
  SetBatchOpen(present.Ask() != nullptr);
  LearnerState& state = learner_->state_;
  const Progress rebuilt = std::exchange(state.progress, present.progress());
  state.progress.missing_rewards += state.progress.rewards - rebuilt.rewards;
  state.progress.rewards = rebuilt.rewards;
  state.progress.history_rewards = rebuilt.history_rewards;
  state.asked = present.state().asked;
  state.pairs_to_retry = present.state().pairs_to_retry;
  if (present.Ask() != nullptr) {
    const Stage so_far = std::exchange(state.stage, present.state().stage);
    for (const Side side : kBothSides) {
      std::vector<Tally>& tallies = state.stage.tallies.of(side);
      for (size_t entry = 0; entry < tallies.size(); ++entry)
        tallies[entry] = so_far.tallies.of(side)[state.stage.pairs[entry]];
    }
  }
  learner_->settings_ = present.settings();
  return std::move(learner_);
}

}  // namespace stablemate
