// A ReplaySource draws each reward at random, with replacement, from the pair's
// rows in a log.

#ifndef ORACLES_REPLAY_H_
#define ORACLES_REPLAY_H_

#include "oracles/reward_source.h"
#include "oracles/source_index.h"

namespace stablemate {

class ReplaySource final : public RewardSource {
 public:
  // `index` must outlive the source.
  ReplaySource(const SourceIndex& index, uint64_t seed)
      : index_(index), seed_(seed) {}

  void Draw(int32_t pair, int64_t first_trial, std::span<double> rewards,
            std::span<double> arm_rewards) const override;

 private:
  const SourceIndex& index_;
  uint64_t seed_;
};

}  // namespace stablemate

#endif  // ORACLES_REPLAY_H_
