#include "engine/stats/mixture.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "engine/stats/student_radius.h"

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

// Bounded rewards x, or if mirrored 1 - x, as flips of a coin that pays 0 or
// `prize`. The evidence that it gives is against means below the rewards' own.
class Coin {
 public:
  Coin(const Tally& tally, bool mirrored)
      : count_(static_cast<double>(tally.count)),
        wins_(
            std::clamp(mirrored ? count_ - tally.sum : tally.sum, 0.0, count_)),
        squares_(mirrored ? count_ - 2 * tally.sum + tally.squares
                          : tally.squares),
        log_mixture_(LogMixture()) {}

  // The coin with the least prize that these rewards' spread allows. It pays
  // for that with a constant factor of about 2.
  Coin Narrowed() const {
    // Beyond these limits it gains too little, or rounding would decide.
    if (wins_ < 1e-6 * count_ || squares_ > 0.99 * wins_) return *this;
    Coin coin = *this;
    coin.prize_ = std::max(squares_ / wins_, mean()) * (1 + 1e-6);
    coin.wins_ = wins_ / coin.prize_;
    coin.log_mixture_ = coin.LogMixture();
    coin.log_mixture_ -=
        std::log1p(std::exp(coin.LeastEvidence() - LeastEvidence()));
    return coin;
  }
  bool is_narrowed() const { return prize_ != 1; }

  double count() const { return count_; }
  double mean() const { return prize_ * wins_ / count_; }

  // The evidence against a mean in (0, prize), which is convex in it, and its
  // first two derivatives.
  double Evidence(double mean) const {
    const double chance = mean / prize_;
    return log_mixture_ - (wins_ > 0 ? wins_ * std::log(chance) : 0) -
           (losses() > 0 ? losses() * std::log(1 - chance) : 0);
  }
  double Slope(double mean) const {
    return losses() / (prize_ - mean) - wins_ / mean;
  }
  double Curvature(double mean) const {
    return wins_ / (mean * mean) +
           losses() / ((prize_ - mean) * (prize_ - mean));
  }

 private:
  double losses() const { return std::max(0.0, count_ - wins_); }
  double LeastEvidence() const { return Evidence(mean()); }
  double LogMixture() const {
    return LogGamma(wins_ + 0.5) + LogGamma(losses() + 0.5) -
           LogGamma(count_ + 1) - std::log(std::numbers::pi);
  }

  double prize_ = 1;
  double count_;
  double wins_;
  double squares_;
  double log_mixture_;
};

// At most the least evidence against the means z and z + tolerance, for z from
// `low` to `high`. `worse` is mirrored. The sum is convex in z, so its tangent
// at any point bounds it over the rest of the bracket, and the result is safe
// however far Newton's method has come.
double LeastEvidence(const Coin& better, const Coin& worse, double tolerance,
                     double low, double high) {
  constexpr double kSlack = 1e-3;
  constexpr int kMostSteps = 30;
  double z = (better.count() * better.mean() +
              worse.count() * (1 - worse.mean() - tolerance)) /
             (better.count() + worse.count());
  for (int step = 0;; ++step) {
    if (!(z > low && z < high))
      z = z <= low ? low + (high - low) / 8 : high - (high - low) / 8;
    const double mirror = 1 - (z + tolerance);
    const double slope = better.Slope(z) - worse.Slope(mirror);
    (slope < 0 ? low : high) = z;
    const double most_to_lose = std::abs(slope) * (high - low);
    if (most_to_lose < kSlack || step == kMostSteps)
      return better.Evidence(z) + worse.Evidence(mirror) - most_to_lose;
    z -= slope / (better.Curvature(z) + worse.Curvature(mirror));
  }
}

// A mean, at most the rewards' own, at and below which the evidence reaches
// `nats`. Newton's method stays on that side, since the evidence is convex.
double LowerEnd(const Coin& coin, double nats) {
  constexpr double kNegligible = 1e-12;
  double end = coin.mean() / 2;
  while (end > kNegligible && coin.Evidence(end) < nats) end /= 4;
  if (!(end > kNegligible)) return 0;
  for (int step = 0; step < 30; ++step) {
    const double excess = coin.Evidence(end) - nats;
    if (excess < 1e-3) break;
    end -= excess / coin.Slope(end);
  }
  return end;
}

double LowerEnd(const Tally& tally, bool mirrored, double nats) {
  const Coin coin(tally, mirrored);
  const Coin narrowed = coin.Narrowed();
  return std::max(LowerEnd(coin, nats),
                  narrowed.is_narrowed() ? LowerEnd(narrowed, nats) : 0);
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
  const Coin a(better, /*mirrored=*/false);
  const Coin b(worse, /*mirrored=*/true);
  const double evidence = LeastEvidence(a, b, tolerance, 0, 1 - tolerance);
  const Coin narrow_a = a.Narrowed();
  const Coin narrow_b = b.Narrowed();
  // Outside the two averages, one pair's evidence only grows and the other's
  // stays at its least.
  const double low = std::max(0.0, worse.mean() - tolerance);
  const double high = std::min(1 - tolerance, better.mean());
  if (!(narrow_a.is_narrowed() || narrow_b.is_narrowed()) || high - low < 1e-9)
    return evidence;
  return std::max(evidence,
                  LeastEvidence(narrow_a, narrow_b, tolerance, low, high));
}

Interval MixtureInterval(Noise noise, const Tally& tally, double nats) {
  if (std::isinf(nats) || (tally.count == 0 && noise != Noise::kBounded))
    return {-INFINITY, INFINITY};
  if (tally.count == 0) return {0, 1};
  if (noise == Noise::kBounded)
    return {LowerEnd(tally, false, nats), 1 - LowerEnd(tally, true, nats)};
  const auto n = static_cast<double>(tally.count);
  const double radius =
      noise == Noise::kGaussian
          ? StudentRadius(tally, nats)
          : std::sqrt((n + 1) * (nats + std::log(n + 1) / 2) / 2) / n;
  return {tally.mean() - radius, tally.mean() + radius};
}

bool MixtureProves(const RewardsModel& model, const Tally& better,
                   const Tally& worse, double threshold) {
  if (model.bounded() && model.tolerance > 1) return true;
  // The mixture of a pair without rewards is 1.
  if (model.noise == Noise::kGaussian || better.count == 0 ||
      worse.count == 0) {
    return MixtureInterval(model.noise, better, threshold).low +
               model.tolerance >
           MixtureInterval(model.noise, worse, threshold).high;
  }
  return MixtureEvidence(model, better, worse) >= threshold;
}

}  // namespace stablemate
