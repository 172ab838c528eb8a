// Mix() is a 64-bit hash. Simulated rewards, the model's random numbers, stored
// fingerprints and the keys in feedback sheets all depend on its exact values,
// so it must never change.

#ifndef ENGINE_BASE_MIX_H_
#define ENGINE_BASE_MIX_H_

#include <cstdint>

namespace stablemate {

inline constexpr uint64_t kTapeStep = 0x9E3779B97F4A7C15;
inline constexpr uint64_t kMixFirst = 0xBF58476D1CE4E5B9;
inline constexpr uint64_t kMixSecond = 0x94D049BB133111EB;

// SplitMix64.
constexpr uint64_t Mix(uint64_t z) {
  z += kTapeStep;
  z = (z ^ z >> 30) * kMixFirst;
  z = (z ^ z >> 27) * kMixSecond;
  return z ^ z >> 31;
}

}  // namespace stablemate

#endif  // ENGINE_BASE_MIX_H_
