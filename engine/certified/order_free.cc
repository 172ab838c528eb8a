#include "engine/certified/order_free.h"

#include <algorithm>
#include <cmath>

namespace stablemate {

OrderFreeEvidence::OrderFreeEvidence(const StudyView& view,
                                     const SavedState& saved)
    : view_(view), noise_(NoiseOf(view.settings.scale)) {
  std::ranges::copy(saved.Integers("cohorts"), std::back_inserter(cohorts_));
  std::ranges::copy(saved.Reals("thresholds"), std::back_inserter(thresholds_));
  if (thresholds_.empty())
    thresholds_ = {std::log(CountTests(view.market, 0) /
                            (kMixtureShare * view.settings.delta))};
}

bool OrderFreeEvidence::CanRestore(const StudyView& view,
                                   const SavedState& saved) {
  const std::span<const int64_t> cohorts = saved.Integers("cohorts");
  const std::span<const double> thresholds = saved.Reals("thresholds");
  return std::ssize(cohorts) ==
             (thresholds.empty() ? 0 : view.market.num_pairs()) &&
         std::ranges::all_of(thresholds,
                             [](double nats) { return nats > 0; }) &&
         std::ranges::all_of(cohorts, [&](int64_t cohort) {
           return cohort >= 0 && cohort < std::ssize(thresholds);
         });
}

void OrderFreeEvidence::Save(SavedState& saved) const {
  if (cohorts_.empty()) return;
  saved.integers["cohorts"] = cohorts_;
  saved.reals["thresholds"] = thresholds_;
}

// One test for each two pairs of an agent, and one for each pair alone where
// its interval is needed.
double OrderFreeEvidence::CountTests(const Market& market,
                                     int64_t cohort) const {
  std::vector<int> of_player(market.num_players());
  std::vector<int> of_arm(market.num_arms());
  double couples = 0;
  double singles = 0;
  for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
    if (CohortOf(pair) != cohort) continue;
    singles += static_cast<double>(view_.sides().size());
    couples += of_player[market.player_of(pair)]++;
    if (view_.settings.two_sided) couples += of_arm[market.arm_of(pair)]++;
  }
  if (noise_ == Noise::kGaussian) return singles;
  return cohort == 0 ? std::max(couples, 1.0) : couples + singles;
}

void OrderFreeEvidence::AddCohort(const NextMarket& next, double chance) {
  const int64_t cohort = std::ssize(thresholds_);
  cohorts_.resize(next.new_ids.size());
  cohorts_ = next.Renumbered(cohorts_, cohort);
  thresholds_.push_back(std::log(CountTests(next.market, cohort) / chance));
}

Interval OrderFreeEvidence::IntervalOf(Side side, PairId pair) const {
  const std::vector<Tally>& tallies = view_.state.tallies.of(side);
  double nats = thresholds_[CohortOf(pair)];
  if (CohortOf(pair) == 0 && noise_ != Noise::kGaussian) {
    // The first cohort has no test of a pair alone, so this uses the test with
    // another. That one's mixture is at least 1 / (2 sqrt(n + 1)) after n.
    double fewest = INFINITY;
    const auto consider = [&](PairId other) {
      if (other != pair && CohortOf(other) == 0)
        fewest = std::min(fewest, static_cast<double>(tallies[other].count));
    };
    const Market& market = view_.market;
    if (side == Side::kPlayers) {
      std::ranges::for_each(market.pairs_of_player(market.player_of(pair)),
                            consider);
    } else {
      std::ranges::for_each(market.pairs_of_arm(market.arm_of(pair)), consider);
    }
    nats += std::log(2 * std::sqrt(fewest + 1));
  }
  return MixtureInterval(noise_, tallies[pair], nats);
}

bool OrderFreeEvidence::Proves(const Claim& claim, double tolerance) const {
  const int64_t cohort = CohortOf(claim.better);
  if (cohort != CohortOf(claim.worse) &&
      !(noise_ == Noise::kBounded && tolerance > 1)) {
    return IntervalOf(claim.side, claim.better).low + tolerance >
           IntervalOf(claim.side, claim.worse).high;
  }
  const std::vector<Tally>& tallies = view_.state.tallies.of(claim.side);
  return MixtureProves({noise_, tolerance}, tallies[claim.better],
                       tallies[claim.worse], thresholds_[cohort]);
}

}  // namespace stablemate
