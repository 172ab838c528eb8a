#include "tools/report/result_words.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace stablemate {
namespace {

// The size of the differences that a reader cares about.
double UnitOf(const v1::ReadResultResponse& result) {
  const v1::Settings& settings = result.study().settings();
  if (settings.has_noise_sd()) return settings.noise_sd();
  if (settings.has_reward_range())
    return settings.reward_range().high() - settings.reward_range().low();
  double unit = INFINITY;
  for (const v1::Match& match : result.matches()) {
    const v1::Estimate& estimate = match.estimate();
    const double size = estimate.has_low()
                            ? 10 * (estimate.high() - estimate.low())
                            : std::abs(estimate.mean());
    if (size > 0) unit = std::min(unit, size);
  }
  return std::isfinite(unit) ? unit : 1;
}

}  // namespace

MeanFormat::MeanFormat(const v1::ReadResultResponse& result)
    : decimals_(std::clamp(
          3 - static_cast<int>(std::floor(std::log10(UnitOf(result)))), 0,
          15)) {}

std::string MeanFormat::Mean(const v1::Estimate& estimate) const {
  return estimate.samples() == 0
             ? "?"
             : absl::StrFormat("%.*f", decimals_, estimate.mean());
}

std::string MeanFormat::Interval(const v1::Estimate& estimate) const {
  return !estimate.has_low()
             ? ""
             : absl::StrFormat("%.*f to %.*f", decimals_, estimate.low(),
                               decimals_, estimate.high());
}

std::string ConfidenceCell(const v1::Match& match) {
  constexpr double kWorthNaming = 0.1;
  std::string cell = absl::StrCat(
      std::clamp<int64_t>(std::lround(100 * match.confidence()), 1, 99), "%");
  if (match.other_confidence() >= kWorthNaming)
    absl::StrAppend(&cell, " (or ",
                    match.has_other_arm() ? match.other_arm() : "none", ")");
  return cell;
}

}  // namespace stablemate
