#include "engine/certified/least_tolerance.h"

#include <cmath>
#include <string>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "engine/certified/order_free.h"
#include "engine/market/stable_matching.h"
#include "engine/stats/noise_check.h"

namespace stablemate {
namespace {

constexpr int kStepsPerDecade = 900;
constexpr int kDecadesBelowOne = 130;

// Counts through the numbers of three digits, from 1.00e-130 at step 0.
double ToleranceAt(int step) {
  double tolerance = 0;
  // Parsing gives the double nearest to the decimal; multiplying need not.
  return absl::SimpleAtod(
             absl::StrCat(100 + step % kStepsPerDecade, "e",
                          step / kStepsPerDecade - kDecadesBelowOne - 2),
             &tolerance)
             ? tolerance
             : INFINITY;
}

}  // namespace

std::optional<double> LeastTolerance(
    const StudyView& view, const Preferences& estimated,
    absl::FunctionRef<bool(const Claim&, double)> proves) {
  const RewardScale& scale = view.settings.scale;
  const auto certifies = [&](double tolerance) {
    const double scaled = ScaledTolerance(tolerance, scale);
    bool complete = true;
    VisitCertificate(
        estimated,
        [&](const Claim& claim) {
          // Once one claim is open, the cost of the others does not matter.
          return !complete || (!(scale.noise_sd && LacksRepeats(view, claim)) &&
                               proves(claim, scaled))
                     ? 0.0
                     : 1.0;
        },
        [&complete](const CostedClaim& each) { complete &= each.cost == 0; });
    return complete;
  };
  if (certifies(0)) return 0;
  const int decade =
      kDecadesBelowOne + static_cast<int>(std::floor(std::log10(scale.unit())));
  const int end =
      kStepsPerDecade * (scale.bounded() ? decade + 1 : 2 * kDecadesBelowOne);
  int low = scale.bounded() ? kStepsPerDecade * (decade - 7) : 0;
  int high = end;
  while (low < high) {
    const int middle = (low + high) / 2;
    const double tolerance = ToleranceAt(middle);
    if ((scale.bounded() && tolerance >= scale.unit()) ||
        certifies(tolerance)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  if (high == end || (scale.bounded() && ToleranceAt(high) >= scale.unit()))
    return std::nullopt;
  return ToleranceAt(high);
}

std::optional<double> LeastToleranceOfMeans(const StudyView& view,
                                            const Matching& answer) {
  const Scores means = view.Means();
  const Preferences estimated(view.market, means.players, means.arms);
  if (DeferredAcceptance(estimated, Side::kPlayers) != answer)
    return std::nullopt;
  const OrderFreeEvidence evidence(view, {});
  return LeastTolerance(view, estimated,
                        [&](const Claim& claim, double tolerance) {
                          return evidence.Proves(claim, tolerance);
                        });
}

}  // namespace stablemate
