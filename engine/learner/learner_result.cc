// The methods of Learner that report its answer, and how far to trust it.

#include <algorithm>
#include <cmath>
#include <functional>

#include "engine/algorithm/algorithm.h"
#include "engine/certified/least_tolerance.h"
#include "engine/learner/learner.h"
#include "engine/stats/mixture.h"

namespace stablemate {

Matching Learner::BestMatching() const { return strategy_->BestMatching(); }

std::vector<Comparison> Learner::Comparisons() const {
  const Certificate certificate = strategy_->Explain();
  std::vector<Comparison> comparisons;
  comparisons.reserve(certificate.claims.size());
  for (const auto& [claim, cost] : certificate.claims)
    comparisons.push_back({claim, cost == 0 && !progress().noise_conflict});
  std::ranges::sort(comparisons, {}, &Comparison::claim);
  return comparisons;
}

std::optional<double> Learner::CertifiedTolerance() const {
  if (progress().noise_conflict) return std::nullopt;
  const bool certified = progress().certified();
  if (certified && settings_.tolerance == 0) return 0;
  const std::optional<double> least =
      AlgorithmOf(settings_).Takes("tolerance")
          ? strategy_->CertifiedTolerance()
          : LeastToleranceOfMeans(view(), BestMatching());
  if (!certified) return least;
  return std::min(least.value_or(INFINITY), settings_.tolerance);
}

std::vector<Confidence> Learner::Confidences() const {
  if (view().num_means() > kMostMeansModelled) return {};
  Beliefs beliefs(view(), Beliefs::kForConfidence, 40);
  return ConfidenceIn(BestMatching(), beliefs);
}

std::vector<PairDemand> Learner::HelpfulTrials(size_t most) const {
  if (progress().noise_conflict || strategy_->Finished()) return {};
  std::vector<PairDemand> needs = strategy_->Demand();
  std::ranges::stable_sort(needs, std::greater(), &PairDemand::trials);
  needs.resize(std::min(most, needs.size()));
  return needs;
}

Tally Learner::RewardsOf(Side side, PairId pair) const {
  return state_.tallies.of(side).empty() ? Tally()
                                         : view().AllRewards(side, pair);
}

double Learner::IntervalNats() const {
  // Intervals on a scale that the rewards contradict would promise too much.
  return progress().noise_conflict
             ? INFINITY
             : std::log(view().num_means() / settings_.delta);
}

Estimate EstimateFrom(const Tally& tally, const RewardScale& scale,
                      double nats) {
  if (tally.count == 0) return {};
  const Interval interval = MixtureInterval(NoiseOf(scale), tally, nats);
  const double worst = scale.ToUser(interval.low);
  const double best = scale.ToUser(interval.high);
  return {.samples = tally.count,
          .mean = scale.ToUser(
              std::clamp(tally.mean(), interval.low, interval.high)),
          .low = std::min(worst, best),
          .high = std::max(worst, best)};
}

}  // namespace stablemate
