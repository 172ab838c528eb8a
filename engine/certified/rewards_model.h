// What the evidence may assume, on the learner's own reward scale.

#ifndef ENGINE_CERTIFIED_REWARDS_MODEL_H_
#define ENGINE_CERTIFIED_REWARDS_MODEL_H_

namespace stablemate {

struct RewardsModel {
  // Rewards lie in [0, 1]; otherwise their noise is 1/2-sub-Gaussian.
  bool bounded = true;
  // A claim says: mean(better) > mean(worse) - tolerance.
  double tolerance = 0;
};

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_REWARDS_MODEL_H_
