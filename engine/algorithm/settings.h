// Settings are a study's options: its algorithm, its guarantee, its budget and
// the scale of its rewards.

#ifndef ENGINE_ALGORITHM_SETTINGS_H_
#define ENGINE_ALGORITHM_SETTINGS_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "engine/base/message.h"

namespace stablemate {

// The largest budget. It keeps every count of trials far from overflow.
inline constexpr int64_t kMostMatchings = 10'000'000'000'000;

// What is known about the rewards, and how to convert them from the user's
// units to the learner's scale. On that scale higher is better, bounded rewards
// lie in [0, 1], and noise with a stated sd is 1/2-sub-Gaussian.
struct RewardScale {
  double low = 0;
  double high = 1;
  // If `noise_sd` or `noise_sd_auto` is set, rewards are unbounded, and `low`
  // and `high` are not used.
  std::optional<double> noise_sd;
  bool noise_sd_auto = false;
  bool minimize = false;

  bool bounded() const { return !noise_sd && !noise_sd_auto; }
  double unit() const {
    return bounded() ? high - low : 2 * noise_sd.value_or(0.5);
  }
  double FromUser(double reward) const {
    return (minimize ? origin() - reward : reward - origin()) / unit();
  }
  double ToUser(double scaled) const {
    return origin() + (minimize ? -scaled : scaled) * unit();
  }
  // The reward, in the user's units, that is 0 on the learner's scale.
  double origin() const { return !bounded() ? 0 : minimize ? high : low; }

  // The least and the greatest reward that a study accepts. With a noise sd,
  // the limit is a billion times the sd. Beyond that, rounding errors in sums
  // could look like a difference of means.
  double least() const { return bounded() ? low : -most(); }
  double most() const {
    return bounded() ? high : noise_sd ? 1e9 * *noise_sd : 1e110;
  }
  // False for NaN.
  bool Allows(double reward) const {
    return reward >= least() && reward <= most();
  }
  // InvalidArgument, saying why, unless Allows(reward).
  absl::Status Check(double reward) const;

  bool operator==(const RewardScale&) const = default;
};

// proto/stablemate/v1/study.proto says what each field means, and
// engine/algorithm/setting_table.cc how it is named and checked.
struct Settings {
  std::string algorithm = "certified";
  double delta = 0.1;
  std::optional<double> min_gap;
  RewardScale scale;
  double tolerance = 0;
  int64_t max_matchings = 10'000'000;
  bool two_sided = false;
  int64_t max_batch_matchings = 0;
  std::optional<double> batch_growth;
  bool seat_everyone = false;
  std::optional<double> stay_close;
  int64_t study_seed = 0;

  // InvalidArgument unless the study is two-sided. Call it on being given an
  // arm's reward.
  absl::Status CheckTakesArmRewards() const;

  bool operator==(const Settings&) const = default;
};

// Whether the tolerance is at least as wide as the reward range, so that any
// matching meets it. That is allowed, but the user probably meant a percentage.
inline bool PromisesNothing(const Settings& settings) {
  return settings.scale.bounded() &&
         settings.tolerance >= settings.scale.unit();
}
// What to tell the user if PromisesNothing() is true.
Message PromisesNothingWarning();

}  // namespace stablemate

#endif  // ENGINE_ALGORITHM_SETTINGS_H_
