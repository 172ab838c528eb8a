// Beliefs is the posterior distribution of a study's means, given its rewards
// and its prior, under the model of side_model.h. It can draw markets from that
// distribution. The best guess, each player's confidence, the trials of
// `budgeted` and the forecasts all use it. They are estimates, not guarantees.
// It is not thread-safe.

#ifndef ENGINE_MODEL_BELIEFS_H_
#define ENGINE_MODEL_BELIEFS_H_

#include <vector>

#include "engine/algorithm/strategy.h"
#include "engine/model/side_model.h"

namespace stablemate {

// Results for markets with more means than this do not use the model, which
// takes 100 bytes for each mean.
inline constexpr double kMostMeansModelled = 1'000'000;

class Beliefs {
 public:
  // Values of `stream` for each use. To plan a batch, the stream is the number
  // of closed batches.
  static constexpr uint64_t kForAnswer = -1;
  static constexpr uint64_t kForConfidence = -2;
  static constexpr uint64_t kForForecast = -3;

  // Averages over about `sweeps` Gibbs sweeps, or fewer in a large market.
  // `stream` selects the random numbers: the same view and stream give the same
  // beliefs and draws. The view must not change while this object is in use.
  Beliefs(const StudyView& view, uint64_t stream, int sweeps);

  const StudyView& view() const { return view_; }
  // Returns `wanted`, or fewer if that many passes over all pairs would take
  // more than about a second.
  int LimitPasses(int wanted) const;

  const Scores& means() const { return means_; }
  const Belief& Of(Side side, PairId pair) const {
    return beliefs_.of(side)[pair];
  }
  double WidthOfRewards(Side side) const {
    return models_[static_cast<int>(side)].WidthOfRewards();
  }
  // Reduces the pair's variance as if it had had `trials` more trials. This
  // does not affect Draw().
  void AnticipateTrials(PairId pair, int trials);

  // Draws the means of a market from the posterior, and multiplies their
  // distances from means() by `boldness`. The reference is valid until the next
  // call.
  const Scores& Draw(double boldness = 1);

 private:
  StudyView view_;
  Random random_;
  std::vector<SideModel> models_;  // By side.
  BySide<Belief> beliefs_;
  Scores means_;
  Scores draw_;
};

}  // namespace stablemate

#endif  // ENGINE_MODEL_BELIEFS_H_
