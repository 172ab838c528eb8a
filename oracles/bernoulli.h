// A BernoulliSource simulates rewards that are either `low` or `high`. A table
// gives each pair's mean.

#ifndef ORACLES_BERNOULLI_H_
#define ORACLES_BERNOULLI_H_

#include "oracles/reward_source.h"
#include "oracles/source_index.h"

namespace stablemate {

class BernoulliSource final : public RewardSource {
 public:
  // `index` must outlive the source.
  BernoulliSource(const SourceIndex& index, uint64_t seed, double low,
                  double high)
      : index_(index), seed_(seed), low_(low), high_(high) {}

  void Draw(int32_t pair, int64_t first_trial, std::span<double> rewards,
            std::span<double> arm_rewards) const override;

 private:
  const SourceIndex& index_;
  uint64_t seed_;
  double low_;
  double high_;
};

}  // namespace stablemate

#endif  // ORACLES_BERNOULLI_H_
