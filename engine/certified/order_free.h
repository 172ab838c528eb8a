// OrderFreeEvidence divides a probability of error among the mixture tests
// (stats/mixture.h). Their evidence does not depend on the order of the
// rewards, and is valid for every tolerance at once. Evidence and
// LeastToleranceOfMeans() use it. It is not thread-safe.
//
// The pairs that joined the market together are a cohort, with a share of its
// own. Within one, a claim is tested on the product of its pairs' mixtures.
// Across two, each pair has its own interval, and they must not overlap.

#ifndef ENGINE_CERTIFIED_ORDER_FREE_H_
#define ENGINE_CERTIFIED_ORDER_FREE_H_

#include <vector>

#include "engine/algorithm/strategy.h"
#include "engine/stats/mixture.h"

namespace stablemate {

// The first cohort's fraction of delta.
inline constexpr double kMixtureShare = 0.02;

class OrderFreeEvidence {
 public:
  OrderFreeEvidence(const StudyView& view, const SavedState& saved);
  static bool CanRestore(const StudyView& view, const SavedState& saved);
  void Save(SavedState& saved) const;

  // The evidence that a claim of the first cohort needs.
  double threshold() const { return thresholds_.front(); }
  // `tolerance` is on the learner's scale.
  bool Proves(const Claim& claim, double tolerance) const;

  // Makes a cohort of the pairs that join in an update; there must be at least
  // one. `chance` is the probability of error for its tests. After this, only
  // Save() may be called.
  void AddCohort(const NextMarket& next, double chance);

 private:
  int64_t CohortOf(PairId pair) const {
    return cohorts_.empty() ? 0 : cohorts_[pair];
  }
  double CountTests(const Market& market, int64_t cohort) const;
  Interval IntervalOf(Side side, PairId pair) const;

  StudyView view_;
  Noise noise_;
  std::vector<int64_t> cohorts_;  // By pair; empty while all are in the first.
  std::vector<double> thresholds_;  // By cohort.
};

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_ORDER_FREE_H_
