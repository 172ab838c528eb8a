// What a study promises and may spend.

#ifndef ENGINE_SETTINGS_H_
#define ENGINE_SETTINGS_H_

#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/status/statusor.h"

namespace stablemate {

enum class Algorithm {
  kNaive,
  kUniform,
  kElimination,
  kImproved,
  kAdaptive,
  kCertified
};

std::string_view AlgorithmName(Algorithm algorithm);
// InvalidArgument, listing the names, for an unknown one.
absl::StatusOr<Algorithm> ParseAlgorithm(std::string_view name);

// What is known of the rewards, and the map to the learners' own scale, on
// which bounded rewards lie in [0, 1] and all noise is 1/2-sub-Gaussian.
struct RewardScale {
  double low = 0;
  double high = 1;
  // If set, rewards are unbounded and the range is not used.
  std::optional<double> noise_sd;

  bool bounded() const { return !noise_sd.has_value(); }
  double origin() const { return bounded() ? low : 0; }
  double unit() const { return noise_sd ? 2 * *noise_sd : high - low; }
  double FromUser(double reward) const { return (reward - origin()) / unit(); }
  double ToUser(double scaled) const { return origin() + scaled * unit(); }

  // False for NaN. Unbounded rewards must be within a billion times the noise
  // sd of 0: further out, rounding in their sums could pass for a difference of
  // means.
  bool Allows(double reward) const {
    return noise_sd ? reward >= -1e9 * *noise_sd && reward <= 1e9 * *noise_sd
                    : reward >= low && reward <= high;
  }
  // InvalidArgument, saying why, unless Allows(reward).
  absl::Status Check(double reward) const;

  bool operator==(const RewardScale&) const = default;
};

// proto/stablemate/v1/study.proto says what each field means.
struct Settings {
  Algorithm algorithm = Algorithm::kCertified;
  double delta = 0.1;
  std::optional<double> min_gap;
  RewardScale scale;
  double tolerance = 0;
  int64_t max_matchings = 10'000'000;
  bool two_sided = false;
  int64_t max_batch_matchings = 0;
  std::optional<double> batch_growth;

  bool operator==(const Settings&) const = default;
};

// InvalidArgument, naming the setting, for a value out of range or one that the
// algorithm cannot honour.
absl::Status ValidateSettings(const Settings& settings);

}  // namespace stablemate

#endif  // ENGINE_SETTINGS_H_
