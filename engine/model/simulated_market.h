// A SimulatedMarket has means that are drawn from a study's Beliefs, and gives
// random rewards with those means. Forecasts run a copy of the learner on it.
// It is not thread-safe.

#ifndef ENGINE_MODEL_SIMULATED_MARKET_H_
#define ENGINE_MODEL_SIMULATED_MARKET_H_

#include "engine/model/beliefs.h"

namespace stablemate {

class SimulatedMarket {
 public:
  // Takes the next draw of `beliefs`, which must outlive it.
  SimulatedMarket(Beliefs& beliefs, uint64_t seed);

  const Scores& means() const { return means_; }
  // The rewards of a batch. Bounded ones take two values, which are the ends of
  // the range if they are that noisy, and unbounded ones are Gaussian.
  Tallies Answer(const Batch& batch);

 private:
  Tally Rewards(Side side, PairId pair, int64_t trials);
  double CountHits(int64_t trials, double chance);

  const Beliefs& beliefs_;
  Random random_;
  Scores means_;
};

}  // namespace stablemate

#endif  // ENGINE_MODEL_SIMULATED_MARKET_H_
