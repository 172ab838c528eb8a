// What the rewards so far suggest about a claim. It steers the bets, the
// deposits and the sampling. No guarantee rests on it: a poor guess only costs
// matchings.

#ifndef ENGINE_CERTIFIED_OUTLOOK_H_
#define ENGINE_CERTIFIED_OUTLOOK_H_

#include <algorithm>
#include <cmath>

#include "engine/batch.h"
#include "engine/certified/rewards_model.h"

namespace stablemate {

// One pair's mean and noise, pulled toward "unknown" while it has few rewards.
struct PairOutlook {
  PairOutlook(const RewardsModel& model, const Tally& tally);

  // The variance of one reward, were the mean `at`.
  double VarianceAt(double at) const;

  bool bounded;
  double samples;
  double mean;
  // The variance as a share of the most that the mean allows: 1 for coin flips.
  double spread = 1;
  double variance = 0.25;  // Of an unbounded reward.
};

struct Outlook {
  Outlook(const RewardsModel& model, const Tally& better_tally,
          const Tally& worse_tally);

  // The trials of both pairs together that one nat of evidence takes.
  double TrialsPerNat() const {
    return std::clamp(
        2 * std::pow((better_sd + worse_sd) / margin, 2) + least_trials_per_nat,
        1e-3, 1e15);
  }
  // What the rewards so far would be worth to a bettor who had known the
  // margin.
  double NatsSoFar() const {
    return lead > 0 ? lead * lead / (2 * error * error) : 0;
  }

  PairOutlook better;
  PairOutlook worse;
  double lead;   // mean(better) - mean(worse) + tolerance, as estimated.
  double error;  // The standard error of `lead`.
  // The same difference, expected given that the claim is true; positive.
  double margin;
  // Of one reward, where the claim is just false.
  double better_sd;
  double worse_sd;
  // Learning an unknown variance takes trials, however wide the margin is.
  double least_trials_per_nat = 0;
};

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_OUTLOOK_H_
