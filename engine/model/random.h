// Random is a seeded generator for the model of the means and for the
// baselines. We do not use the standard library's distributions, because they
// may differ between its versions, and a study's batches must not.

#ifndef ENGINE_MODEL_RANDOM_H_
#define ENGINE_MODEL_RANDOM_H_

#include <cmath>
#include <cstdint>
#include <utility>

#include "engine/base/mix.h"

namespace stablemate {

class Random {
 public:
  // Different `stream`s of one seed are independent.
  Random(uint64_t seed, uint64_t stream) : state_(seed) {
    state_ = Next() + stream;
  }

  uint64_t Next() { return Mix(std::exchange(state_, state_ + kTapeStep)); }

  // A uniform draw from (0, 1).
  double Uniform() {
    return (static_cast<double>(Next() >> 12) + 0.5) * 0x1p-52;
  }

  // A standard normal draw, by Marsaglia's polar method, which gives two at a
  // time.
  double Normal() {
    if (std::exchange(has_spare_, !has_spare_)) return spare_;
    while (true) {
      const double x = 2 * Uniform() - 1;
      const double y = 2 * Uniform() - 1;
      if (const double square = x * x + y * y; square < 1) {
        const double factor = std::sqrt(-2 * std::log(square) / square);
        spare_ = y * factor;
        return x * factor;
      }
    }
  }

  // A chi-squared draw, by the method of Marsaglia and Tsang. `freedom` must be
  // positive.
  double ChiSquared(double freedom) {
    if (freedom < 2)
      return ChiSquared(freedom + 2) * std::pow(Uniform(), 2 / freedom);
    const double d = freedom / 2 - 1.0 / 3;
    while (true) {
      const double x = Normal();
      const double v = std::pow(1 + x / std::sqrt(9 * d), 3);
      if (v > 0 &&
          std::log(Uniform()) < x * x / 2 + d - d * v + d * std::log(v))
        return 2 * d * v;
    }
  }

 private:
  uint64_t state_;
  bool has_spare_ = false;
  double spare_ = 0;
};

}  // namespace stablemate

#endif  // ENGINE_MODEL_RANDOM_H_
