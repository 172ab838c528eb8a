#include "engine/algorithm/settings.h"

#include <cmath>

#include "engine/base/status_macros.h"

namespace stablemate {

absl::Status RewardScale::Check(double reward) const {
  if (Allows(reward)) return absl::OkStatus();
  if (std::isnan(reward))
    return Invalid(Message("reward_is_nan", "the reward is NaN"));
  if (noise_sd_auto)
    return Invalid(
        Message("reward_too_large",
                "the reward {reward} is too large: the limit is {limit}",
                reward, most()));
  if (noise_sd)
    return Invalid(Message("reward_too_large_for_noise",
                           "the reward {reward} is too large: over a billion "
                           "times the noise sd",
                           reward)
                       .WithRemedy("subtract a baseline, or raise the sd"));
  return Invalid(
      Message("reward_out_of_range",
              "the reward {reward} is outside the reward range {low},{high}",
              reward, low, high));
}

absl::Status Settings::CheckTakesArmRewards() const {
  if (two_sided) return absl::OkStatus();
  return Invalid(
      Message("arm_rewards_not_taken",
              "the study is not two-sided, so it takes no arm rewards"));
}

Message PromisesNothingWarning() {
  return {"tolerance_promises_nothing",
          "the tolerance is in reward units, and one as wide as the reward "
          "range promises nothing"};
}

}  // namespace stablemate
