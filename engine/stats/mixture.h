// Mixture tests and confidence intervals. They use all the rewards of a pair,
// and do not depend on the order in which those arrived.
//
// For one pair, a mixture of likelihood ratios against its true mean is a
// nonnegative supermartingale that starts at 1:
//
//   bounded       B(s + 1/2, n - s + 1/2) / (B(1/2, 1/2) mu^s (1 - mu)^(n - s))
//   sub-Gaussian  exp(2 (s - n mu)^2 / (n + 1)) / sqrt(n + 1)
//
// So is the product for two pairs of one agent. The evidence is the logarithm
// of the least value of that product over all means for which the claim is
// false. By Ville's inequality, the chance that a false claim about two given
// pairs ever has evidence x is at most exp(-x).
//
// The bounded form treats rewards as coin flips. It is a lower bound on a
// martingale that also gains from clustered rewards, and the same form for the
// rewards divided by (sum of squares / sum) gives a second. The larger is used;
// docs/guarantee.md derives both.
//
// The mixture for an unknown variance (student_radius.h) cannot be multiplied
// so. There each pair has its own interval, and the two must not overlap.

#ifndef ENGINE_STATS_MIXTURE_H_
#define ENGINE_STATS_MIXTURE_H_

#include "engine/base/batch.h"
#include "engine/stats/rewards_model.h"

namespace stablemate {

struct Interval {
  double low = 0;
  double high = 0;
};

// A confidence interval for a pair's mean. The chance that the true mean is
// ever outside it is at most exp(-nats). Its ends may be infinite, and both are
// if `nats` is infinite.
Interval MixtureInterval(Noise noise, const Tally& tally, double nats);

// Whether the evidence for the claim that `better` beats `worse` is at least
// `threshold`, which must be positive.
bool MixtureProves(const RewardsModel& model, const Tally& better,
                   const Tally& worse, double threshold);

// The evidence for the claim that `better` beats `worse`, or a little less.
// Both tallies must have rewards, and the noise must not be Noise::kGaussian.
double MixtureEvidence(const RewardsModel& model, const Tally& better,
                       const Tally& worse);

}  // namespace stablemate

#endif  // ENGINE_STATS_MIXTURE_H_
