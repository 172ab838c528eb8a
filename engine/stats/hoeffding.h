// HoeffdingRadius gives the half-width of the paper's confidence interval,
// which is valid at all times.
//
// After t rewards a mean is within sqrt(ln(4 M t^2 / delta) / (2 t)) of its
// estimate, where M counts the unknown means (KN in the paper). By Hoeffding's
// inequality and a union bound, that holds for all means and all t at once with
// probability 1 - delta, for rewards in [0, 1] or with 1/2-sub-Gaussian noise.

#ifndef ENGINE_STATS_HOEFFDING_H_
#define ENGINE_STATS_HOEFFDING_H_

#include <cmath>
#include <cstdint>

namespace stablemate {

class HoeffdingRadius {
 public:
  HoeffdingRadius(double num_means, double delta)
      : offset_(std::log(4 * num_means / delta)), logs_(SmallLogs()) {}

  double operator()(int64_t samples) const {
    const auto t = static_cast<double>(samples);
    return std::sqrt(
        (offset_ + 2 * (samples < kTabled ? logs_[samples] : std::log(t))) /
        (2 * t));
  }

 private:
  static constexpr int kTabled = 1 << 16;

  // `adaptive` needs a radius for nearly every reward, and the logarithm is
  // most of its cost.
  static const double* SmallLogs() {
    static const double* const logs = [] {
      auto* table = new double[kTabled]();
      for (int t = 1; t < kTabled; ++t) table[t] = std::log(t);
      return table;
    }();
    return logs;
  }

  double offset_;
  const double* logs_;
};

}  // namespace stablemate

#endif  // ENGINE_STATS_HOEFFDING_H_
