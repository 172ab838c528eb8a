// A GaussianSource simulates normally distributed rewards. A table gives each
// pair's mean.

#ifndef ORACLES_GAUSSIAN_H_
#define ORACLES_GAUSSIAN_H_

#include "oracles/reward_source.h"
#include "oracles/source_index.h"

namespace stablemate {

class GaussianSource final : public RewardSource {
 public:
  // `index` must outlive the source.
  GaussianSource(const SourceIndex& index, uint64_t seed, double sd)
      : index_(index), seed_(seed), sd_(sd) {}

  void Draw(int32_t pair, int64_t first_trial, std::span<double> rewards,
            std::span<double> arm_rewards) const override;

 private:
  const SourceIndex& index_;
  uint64_t seed_;
  double sd_;
};

}  // namespace stablemate

#endif  // ORACLES_GAUSSIAN_H_
