#include "engine/certified/mixture.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "engine/student_radius.h"

namespace stablemate {
namespace {

double LogGamma(double x) {
  // std::lgamma writes to a global, so threads may not share it.
  const auto compute = [](double of) {
    int sign = 0;
    return lgamma_r(of, &sign);
  };
  // Rewards of 0 and 1 need only whole numbers and halves, again and again.
  constexpr int kHalves = 1 << 13;
  static const double* const table = [&compute] {
    auto* values = new double[kHalves]();
    for (int i = 1; i < kHalves; ++i) values[i] = compute(i / 2.0);
    return values;
  }();
  const int halves = 2 * x < kHalves ? static_cast<int>(2 * x) : 0;
  return halves == 2 * x ? table[halves] : compute(x);
}

// A tally as fractional successes and failures.
struct Outcomes {
  explicit Outcomes(const Tally& tally)
      : successes(std::max(0.0, tally.sum)),
        failures(std::max(0.0, static_cast<double>(tally.count) - tally.sum)) {}

  double LogMixture() const {
    return LogGamma(successes + 0.5) + LogGamma(failures + 0.5) -
           LogGamma(successes + failures + 1) - std::log(std::numbers::pi);
  }
  // The log-likelihood of a mean in (0, 1), and its first two derivatives.
  double LogLikelihood(double mean) const {
    return successes * std::log(mean) + failures * std::log(1 - mean);
  }
  double Slope(double mean) const {
    return successes / mean - failures / (1 - mean);
  }
  double Curvature(double mean) const {
    return -successes / (mean * mean) - failures / ((1 - mean) * (1 - mean));
  }

  double successes;
  double failures;
};

// At least the greatest log-likelihood of means z and z + tolerance. It is
// concave in z, so its tangent at any point bounds it over the rest of the
// bracket, and the result is safe however far Newton's method has come.
double MostLikelyIfFalse(const Outcomes& better, const Outcomes& worse,
                         double tolerance) {
  constexpr double kSlack = 1e-3;
  constexpr int kMostSteps = 30;
  double low = 0;
  double high = 1 - tolerance;
  const double worse_count = worse.successes + worse.failures;
  double z = (better.successes + worse.successes - tolerance * worse_count) /
             (better.successes + better.failures + worse_count);
  for (int step = 0;; ++step) {
    if (!(z > low && z < high))
      z = z <= low ? low + (high - low) / 8 : high - (high - low) / 8;
    const double slope = better.Slope(z) + worse.Slope(z + tolerance);
    (slope > 0 ? low : high) = z;
    const double most_to_gain = std::abs(slope) * (high - low);
    if (most_to_gain < kSlack || step == kMostSteps) {
      return better.LogLikelihood(z) + worse.LogLikelihood(z + tolerance) +
             most_to_gain;
    }
    z -= slope / (better.Curvature(z) + worse.Curvature(z + tolerance));
  }
}

double UnboundedEvidence(const Tally& better, const Tally& worse, double lead) {
  const auto a = static_cast<double>(better.count);
  const auto b = static_cast<double>(worse.count);
  return 2 * lead * lead / ((a + 1) / (a * a) + (b + 1) / (b * b)) -
         std::log((a + 1) * (b + 1)) / 2;
}

}  // namespace

double MixtureEvidence(const RewardsModel& model, const Tally& better,
                       const Tally& worse) {
  // A smaller tolerance only makes the claim stronger, and leaves room for z.
  const double tolerance =
      model.bounded() ? std::min(model.tolerance, 0.999) : model.tolerance;
  const double lead = better.mean() - worse.mean() + tolerance;
  if (lead <= 0) return -std::numeric_limits<double>::infinity();
  if (!model.bounded()) return UnboundedEvidence(better, worse, lead);
  const Outcomes a(better);
  const Outcomes b(worse);
  return a.LogMixture() + b.LogMixture() - MostLikelyIfFalse(a, b, tolerance);
}

bool MixtureProves(const RewardsModel& model, const Tally& better,
                   const Tally& worse, double threshold) {
  if (model.bounded() && model.tolerance > 1) return true;
  if (better.count == 0 || worse.count == 0) return false;
  if (model.noise == Noise::kGaussian) {
    return better.mean() - worse.mean() + model.tolerance >
           StudentRadius(better, threshold) + StudentRadius(worse, threshold);
  }
  return MixtureEvidence(model, better, worse) >= threshold;
}

}  // namespace stablemate
