// What the evidence may assume, on the learner's own reward scale.

#ifndef ENGINE_CERTIFIED_REWARDS_MODEL_H_
#define ENGINE_CERTIFIED_REWARDS_MODEL_H_

namespace stablemate {

enum class Noise {
  kBounded,      // Rewards lie in [0, 1].
  kSubGaussian,  // With scale 1/2.
  kGaussian,     // With an unknown variance for each pair.
};

struct RewardsModel {
  Noise noise = Noise::kBounded;
  // A claim says: mean(better) > mean(worse) - tolerance.
  double tolerance = 0;

  bool bounded() const { return noise == Noise::kBounded; }
};

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_REWARDS_MODEL_H_
