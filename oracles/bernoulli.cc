#include "oracles/bernoulli.h"

#include "oracles/tape.h"

namespace stablemate {

void BernoulliSource::Draw(int32_t pair, int64_t first_trial,
                           std::span<double> rewards,
                           std::span<double> arm_rewards) const {
  const auto draw = [&](const Tape& tape, double mean, std::span<double> out) {
    const double chance = (mean - low_) / (high_ - low_);
    for (size_t i = 0; i < out.size(); ++i)
      out[i] = tape.Uniform(first_trial + i) < chance ? high_ : low_;
  };
  const SourceRow& row = index_.rows(pair).front();
  const Tape tape(seed_, row.player, row.arm);
  draw(tape, row.value, rewards);
  if (!arm_rewards.empty()) draw(tape.ForArm(), row.arm_value, arm_rewards);
}

}  // namespace stablemate
