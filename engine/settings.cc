#include "engine/settings.h"

#include <array>
#include <cmath>
#include <string>

#include "absl/strings/str_cat.h"
#include "engine/quote.h"
#include "engine/status_macros.h"

namespace stablemate {
namespace {

constexpr std::array<const char*, 6> kAlgorithmNames = {
    "naive", "uniform", "elimination", "improved", "adaptive", "certified"};

// Keeps every count of trials far from overflow.
constexpr int64_t kLargestBudget = 10'000'000'000'000;

template <typename... Parts>
absl::Status Require(bool holds, const Parts&... cause) {
  return holds ? absl::OkStatus()
               : absl::InvalidArgumentError(absl::StrCat(cause...));
}

bool IsModerate(double positive) {
  return positive >= 1e-100 && positive <= 1e100;
}

absl::Status ValidateScale(const RewardScale& scale) {
  if (scale.noise_sd_auto)
    return Require(!scale.noise_sd, "the noise sd is either a number or auto");
  if (scale.noise_sd) {
    return Require(IsModerate(*scale.noise_sd),
                   "the noise sd must be positive and finite, not ",
                   *scale.noise_sd);
  }
  return Require(IsModerate(scale.high - scale.low),
                 "the reward range must be finite with its low end first, not ",
                 scale.low, ",", scale.high);
}

absl::Status ValidateAlgorithmOptions(const Settings& settings) {
  const std::string name(AlgorithmName(settings.algorithm));
  if (settings.algorithm == Algorithm::kNaive) {
    RETURN_IF_ERROR(Require(settings.min_gap.has_value(),
                            "naive needs the min gap between two means; "
                            "certified and adaptive do not"));
  } else {
    RETURN_IF_ERROR(Require(!settings.min_gap, "a min gap is for naive only; ",
                            name, " does not use one"));
  }
  if (settings.algorithm == Algorithm::kCertified) return absl::OkStatus();
  RETURN_IF_ERROR(Require(!settings.scale.noise_sd_auto, name,
                          " needs the noise sd as a number; certified can "
                          "estimate it"));
  RETURN_IF_ERROR(
      Require(settings.tolerance == 0, name,
              " cannot keep its guarantee with a tolerance; certified can"));
  return Require(!settings.batch_growth, name,
                 " must decide after every round, so its batches cannot grow; "
                 "those of certified can");
}

}  // namespace

std::string_view AlgorithmName(Algorithm algorithm) {
  return kAlgorithmNames[static_cast<size_t>(algorithm)];
}

absl::StatusOr<Algorithm> ParseAlgorithm(std::string_view name) {
  std::string known;
  for (size_t i = 0; i < kAlgorithmNames.size(); ++i) {
    if (name == kAlgorithmNames[i]) return static_cast<Algorithm>(i);
    absl::StrAppend(&known, i == 0 ? "" : ", ", kAlgorithmNames[i]);
  }
  return absl::InvalidArgumentError(
      absl::StrCat("unknown algorithm ", Quote(name), "; choose from ", known));
}

absl::Status RewardScale::Check(double reward) const {
  if (Allows(reward)) return absl::OkStatus();
  if (std::isnan(reward))
    return absl::InvalidArgumentError("the reward is NaN");
  if (noise_sd_auto)
    return absl::InvalidArgumentError(absl::StrCat(
        "the reward ", reward, " is too large: the limit is ", most()));
  if (noise_sd)
    return absl::InvalidArgumentError(
        absl::StrCat("the reward ", reward,
                     " is too large: over a billion times the noise sd; "
                     "subtract a baseline, or raise the sd"));
  return absl::InvalidArgumentError(absl::StrCat(
      "the reward ", reward, " is outside the reward range ", low, ",", high));
}

absl::Status ValidateSettings(const Settings& settings) {
  RETURN_IF_ERROR(Require(settings.delta > 0 && settings.delta < 1,
                          "delta must be between 0 and 1, exclusive, not ",
                          settings.delta));
  RETURN_IF_ERROR(Require(settings.delta >= 1e-100,
                          "delta must be at least 1e-100, not ",
                          settings.delta));
  RETURN_IF_ERROR(ValidateScale(settings.scale));
  RETURN_IF_ERROR(
      Require(settings.tolerance == 0 || IsModerate(settings.tolerance),
              "the tolerance must be finite and not negative, not ",
              settings.tolerance));
  RETURN_IF_ERROR(Require(
      settings.max_matchings >= 1 && settings.max_matchings <= kLargestBudget,
      "max matchings must be from 1 to ", kLargestBudget, ", not ",
      settings.max_matchings));
  RETURN_IF_ERROR(Require(settings.max_batch_matchings >= 0,
                          "max batch matchings must not be negative, not ",
                          settings.max_batch_matchings));
  if (const std::optional<double> gap = settings.min_gap) {
    RETURN_IF_ERROR(Require(IsModerate(*gap),
                            "the min gap must be positive and finite, not ",
                            *gap));
    RETURN_IF_ERROR(
        Require(!settings.scale.bounded() || *gap <= settings.scale.unit(),
                "the min gap ", *gap, " is wider than the reward range"));
  }
  if (const std::optional<double> growth = settings.batch_growth) {
    RETURN_IF_ERROR(Require(*growth > 0 && *growth <= 10,
                            "batch growth must be above 0 and at most 10, not ",
                            *growth));
  }
  return ValidateAlgorithmOptions(settings);
}

}  // namespace stablemate
