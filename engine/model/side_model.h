// A SideModel is a hierarchical Bayesian model of one side's means. With it,
// the rewards of one pair also inform the estimates of other pairs. It assumes
// that
//
//   mean = level + player's effect + arm's effect + slope * prior + own part
//
// It learns the slope and four variances (of the two effects, the own part and
// the noise) from the rewards, by Gibbs sampling. So it loses little if the
// pairs have nothing in common, or if the prior is useless. The guarantee does
// not depend on it. Beliefs has one for each side. It is not thread-safe.

#ifndef ENGINE_MODEL_SIDE_MODEL_H_
#define ENGINE_MODEL_SIDE_MODEL_H_

#include <vector>

#include "engine/algorithm/settings.h"
#include "engine/base/batch.h"
#include "engine/market/market.h"
#include "engine/model/random.h"

namespace stablemate {

// The posterior of one mean, on the learner's scale.
struct Belief {
  double mean = 0;
  double variance = 0;
  double noise = 0;  // The variance of one more reward.
};

class SideModel {
 public:
  // `rewards` is by pair. `prior` is from PriorScores(). The market must
  // outlive the model.
  SideModel(const Market& market, const RewardScale& scale,
            std::vector<Tally> rewards, std::vector<double> prior);

  // Runs one Gibbs sweep over the shared parameters. Time is linear in the
  // pairs.
  void GibbsSweep(Random& random);
  // The posterior of the pair's mean, given the last sweep's parameters.
  Belief Of(PairId pair) const;
  // For bounded rewards: the distance between two values which, if every reward
  // were one of them, would give the estimated noise. It is 1 for coin flips.
  double WidthOfRewards() const;

 private:
  // The sampled pairs that have the same number of rewards.
  struct Group {
    double count = 0;
    double pairs = 0;
    double squares = 0;  // Of their residuals.
    double weight = 0;  // The precision of one's average about its expectation.
  };
  struct Sampled {
    PairId pair;
    int32_t group;
    double residual;  // Its average, less all that it shares.
  };
  struct Effects {
    std::vector<double> values;
    double variance = 0;
  };

  double PriorOf(PairId pair) const {
    return prior_.empty() ? 0 : prior_[pair];
  }
  void DrawCoefficient(double& value, double expected, double variance,
                       auto regressor, Random& random);
  void DrawEffects(Effects& effects, auto agent_of, Random& random);
  void DrawVariances(Random& random);
  double LogDensity(double own, double noise) const;

  const Market& market_;
  bool bounded_;
  std::vector<Tally> rewards_;
  std::vector<double> prior_;
  std::vector<Group> groups_;
  std::vector<Sampled> sampled_;
  // The average and the variance of one reward of a random pair.
  double centre_ = 0;
  double spread_ = 0;
  // The squares of the rewards about their own pairs' averages.
  double repeat_squares_ = 0;
  double repeats_ = 0;
  bool flips_coins_ = false;  // Whether rewards are at the ends of their range.

  double level_ = 0;
  double slope_ = 0;
  Effects players_;
  Effects arms_;
  double own_variance_ = 0;
  double noise_ = 0;
};

}  // namespace stablemate

#endif  // ENGINE_MODEL_SIDE_MODEL_H_
