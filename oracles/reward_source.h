// RewardSource is the interface for simulated or replayed rewards.

#ifndef ORACLES_REWARD_SOURCE_H_
#define ORACLES_REWARD_SOURCE_H_

#include <cstdint>
#include <span>

namespace stablemate {

// A trial's reward depends only on the pair and the trial's number, so a source
// has no state, is thread-safe, and may be asked the same thing twice.
class RewardSource {
 public:
  virtual ~RewardSource() = default;

  // Writes the rewards of trials `first_trial`, `first_trial + 1`, ... of one
  // pair, given by its number in the source's SourceIndex. `arm_rewards` is as
  // long as `rewards`, or empty if the arm's are not wanted.
  virtual void Draw(int32_t pair, int64_t first_trial,
                    std::span<double> rewards,
                    std::span<double> arm_rewards) const = 0;
};

}  // namespace stablemate

#endif  // ORACLES_REWARD_SOURCE_H_
