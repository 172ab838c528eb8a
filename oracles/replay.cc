#include "oracles/replay.h"

#include "oracles/tape.h"

namespace stablemate {

void ReplaySource::Draw(int32_t pair, int64_t first_trial,
                        std::span<double> rewards,
                        std::span<double> arm_rewards) const {
  const std::span<const SourceRow> rows = index_.rows(pair);
  const Tape tape(seed_, rows.front().player, rows.front().arm);
  for (size_t i = 0; i < rewards.size(); ++i) {
    const SourceRow& row = rows[static_cast<size_t>(
        tape.Uniform(first_trial + i) * static_cast<double>(rows.size()))];
    rewards[i] = row.value;
    if (!arm_rewards.empty()) arm_rewards[i] = row.arm_value;
  }
}

}  // namespace stablemate
