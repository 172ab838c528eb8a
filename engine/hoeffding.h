// The paper's anytime confidence interval.
//
// After t rewards a mean is within sqrt(ln(4 M t^2 / delta) / (2 t)) of its
// estimate, where M counts the unknown means (KN in the paper). By Hoeffding's
// inequality and a union bound, that holds for all means and all t at once with
// probability 1 - delta, for rewards in [0, 1] or with 1/2-sub-Gaussian noise.

#ifndef ENGINE_HOEFFDING_H_
#define ENGINE_HOEFFDING_H_

#include <cmath>
#include <cstdint>

namespace stablemate {

inline double HoeffdingRadius(int64_t samples, double num_means, double delta) {
  const auto t = static_cast<double>(samples);
  return std::sqrt(std::log(4 * num_means * t * t / delta) / (2 * t));
}

}  // namespace stablemate

#endif  // ENGINE_HOEFFDING_H_
