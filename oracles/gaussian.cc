#include "oracles/gaussian.h"

#include <cmath>
#include <numbers>

#include "oracles/tape.h"

namespace stablemate {
namespace {

// Box and Muller's transform.
double StandardNormal(const Tape& tape, uint64_t trial) {
  return std::sqrt(-2 * std::log(1 - tape.Uniform(2 * trial))) *
         std::cos(2 * std::numbers::pi * tape.Uniform(2 * trial + 1));
}

}  // namespace

void GaussianSource::Draw(int32_t pair, int64_t first_trial,
                          std::span<double> rewards,
                          std::span<double> arm_rewards) const {
  const SourceRow& row = index_.rows(pair).front();
  const Tape tape(seed_, row.player, row.arm);
  for (size_t i = 0; i < rewards.size(); ++i)
    rewards[i] = row.value + sd_ * StandardNormal(tape, first_trial + i);
  for (size_t i = 0; i < arm_rewards.size(); ++i) {
    arm_rewards[i] =
        row.arm_value + sd_ * StandardNormal(tape.ForArm(), first_trial + i);
  }
}

}  // namespace stablemate
