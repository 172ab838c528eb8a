// A Bet tests one claim on the rewards of one stage. Suppose that the claim's
// two pairs get n and m rewards in that stage.
//
// Let x be the rewards of the better pair, y those of the worse, e the
// tolerance and D = mean x - mean y + e. By the kind of noise, the bet
// multiplies wealth by
//
//   bounded       prod (1 + (k/n) (x - z))  prod (1 - (k/m) (y - z - e))
//   sub-Gaussian  exp(k D - k^2 (1/n + 1/m) / 8)
//   Gaussian      exp(k D - k^2 (D^2 + (r - 1) W) / (2 r))
//
// where W is the usual unbiased estimate of D's variance, and r = min(n, m). If
// the claim is false, the expected factor is at most 1, for any k >= 0 and z
// that were fixed beforehand and keep every term positive. The bounded form
// gains most from rewards that cluster.

#ifndef ENGINE_CERTIFIED_BET_H_
#define ENGINE_CERTIFIED_BET_H_

#include <cstdint>

#include "engine/base/batch.h"
#include "engine/certified/forecast.h"
#include "engine/stats/rewards_model.h"

namespace stablemate {

class Bet {
 public:
  // `forecast` must come from earlier stages alone. Both counts are positive.
  // `boldness` scales the stake.
  Bet(const RewardsModel& model, const ClaimForecast& forecast,
      int64_t better_count, int64_t worse_count, double boldness = 1);

  // The logarithm of the factor, given the tallies of this stage alone. A tally
  // does not hold the single rewards, so this is the least value that any
  // rewards with that tally could give. It is exact if the rewards are all 0 or
  // 1, or all equal.
  double LogFactor(const Tally& better, const Tally& worse) const;

 private:
  RewardsModel model_;
  double stake_ = 0;     // k
  double level_ = 0;     // z
  double rounding_ = 0;  // What the Gaussian form takes off D.
};

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_BET_H_
