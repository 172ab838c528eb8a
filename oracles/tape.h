// A Tape gives the random numbers behind simulated rewards. Each is a pure
// function of the seed, the pair and the trial, so any process in any language
// can produce the same run. docs/oracles.md specifies it.

#ifndef ORACLES_TAPE_H_
#define ORACLES_TAPE_H_

#include <cstdint>

#include "engine/base/mix.h"

namespace stablemate {

// One pair's sequence of uniform numbers.
class Tape {
 public:
  constexpr Tape(uint64_t seed, uint64_t player, uint64_t arm)
      : key_(Mix(Mix(Mix(seed) + player) + arm)) {}

  // An independent sequence, for the arm's rewards from the same pair.
  constexpr Tape ForArm() const { return Tape(Mix(key_ + 1)); }

  // The k-th number of the sequence, in [0, 1).
  constexpr double Uniform(uint64_t k) const {
    return static_cast<double>(Mix(key_ + k * kTapeStep) >> 11) * 0x1p-53;
  }

  constexpr uint64_t key() const { return key_; }

 private:
  explicit constexpr Tape(uint64_t key) : key_(key) {}

  uint64_t key_;
};

}  // namespace stablemate

#endif  // ORACLES_TAPE_H_
