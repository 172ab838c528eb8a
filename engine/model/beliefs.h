// Beliefs says what a study's rewards and its prior suggest about all its
// means, and draws markets that fit them. The best guess, each player's
// confidence, the trials of `budgeted` and the forecasts all come from it. Each
// is an estimate of a model (side_model.h), and never a guarantee. It is not
// thread-safe.

#ifndef ENGINE_MODEL_BELIEFS_H_
#define ENGINE_MODEL_BELIEFS_H_

#include <vector>

#include "engine/algorithm/strategy.h"
#include "engine/model/side_model.h"

namespace stablemate {

// In larger markets, results do without the model, which takes 100 bytes a
// mean.
inline constexpr double kMostMeansModelled = 1'000'000;

class Beliefs {
 public:
  // Streams of random numbers. A batch's number is one too.
  static constexpr uint64_t kForAnswer = -1;
  static constexpr uint64_t kForConfidence = -2;
  static constexpr uint64_t kForForecast = -3;

  // The same view and `stream` give the same beliefs and draws. It averages
  // over about `sweeps`, or fewer in a large market. The view must stay as it
  // is.
  Beliefs(const StudyView& view, uint64_t stream, int sweeps);

  const StudyView& view() const { return view_; }
  // `wanted`, cut down so that as many passes over the pairs take about a
  // second.
  int Affordable(int wanted) const;

  const Scores& means() const { return means_; }
  const Belief& Of(Side side, PairId pair) const {
    return beliefs_.of(side)[pair];
  }
  double WidthOfRewards(Side side) const {
    return models_[static_cast<int>(side)].WidthOfRewards();
  }
  // Takes it that the pair is about to get trials, which will leave less to
  // learn. Draws do not follow this.
  void Expect(PairId pair, int trials);

  // The means of a market that could be the true one, with their distances from
  // means() times `boldness`. Valid until the next call.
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
