#include "engine/algorithm/settings.h"

#include <cmath>

#include "engine/base/status_macros.h"

namespace stablemate {

absl::Status RewardScale::Check(double reward) const {
  if (Allows(reward)) return absl::OkStatus();
  if (std::isnan(reward)) return Invalid("the reward is NaN");
  if (noise_sd_auto)
    return Invalid("the reward ", reward, " is too large: the limit is ",
                   most());
  if (noise_sd)
    return Invalid("the reward ", reward,
                   " is too large: over a billion times the noise sd; "
                   "subtract a baseline, or raise the sd");
  return Invalid("the reward ", reward, " is outside the reward range ", low,
                 ",", high);
}

}  // namespace stablemate
