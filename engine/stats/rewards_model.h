// A RewardsModel holds what the statistical tests may assume about the rewards,
// on the learner's scale.

#ifndef ENGINE_STATS_REWARDS_MODEL_H_
#define ENGINE_STATS_REWARDS_MODEL_H_

#include <algorithm>

#include "engine/algorithm/settings.h"

namespace stablemate {

enum class Noise {
  kBounded,      // Rewards lie in [0, 1].
  kSubGaussian,  // With scale 1/2.
  kGaussian,     // With an unknown variance for each pair.
};

inline Noise NoiseOf(const RewardScale& scale) {
  if (scale.bounded()) return Noise::kBounded;
  return scale.noise_sd ? Noise::kSubGaussian : Noise::kGaussian;
}

// Converts a tolerance from the user's units to the learner's scale. The cap
// keeps squares finite. It is safe, because a smaller tolerance is a stronger
// guarantee.
inline double ScaledTolerance(double tolerance, const RewardScale& scale) {
  return std::min(tolerance / scale.unit(), 1e100);
}

struct RewardsModel {
  Noise noise = Noise::kBounded;
  // A claim says: mean(better) > mean(worse) - tolerance.
  double tolerance = 0;

  bool bounded() const { return noise == Noise::kBounded; }
};

}  // namespace stablemate

#endif  // ENGINE_STATS_REWARDS_MODEL_H_
