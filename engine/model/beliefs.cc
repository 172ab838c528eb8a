#include "engine/model/beliefs.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/model/prior.h"

namespace stablemate {

Beliefs::Beliefs(const StudyView& view, uint64_t stream, int sweeps)
    : view_(view), random_(view.settings.study_seed, stream) {
  sweeps = LimitPasses(sweeps);
  const int pairs = view.market.num_pairs();
  for (const Side side : view.sides()) {
    std::vector<Tally> rewards(pairs);
    for (PairId pair = 0; pair < pairs; ++pair)
      rewards[pair] = view.AllRewards(side, pair);
    SideModel& model = models_.emplace_back(
        view.market, view.settings.scale, std::move(rewards),
        PriorScores(view.market, side, view.settings.scale));
    for (int sweep = 0; sweep < 4 + sweeps / 4; ++sweep)
      model.GibbsSweep(random_);
    std::vector<Belief>& beliefs = beliefs_.of(side);
    beliefs.resize(pairs);
    // Running averages. A mean's variance includes how far it moves between
    // sweeps.
    for (int sweep = 1; sweep <= sweeps; ++sweep) {
      model.GibbsSweep(random_);
      const double share = 1.0 / sweep;
      for (PairId pair = 0; pair < pairs; ++pair) {
        const Belief now = model.Of(pair);
        Belief& belief = beliefs[pair];
        const double shift = now.mean - belief.mean;
        belief.mean += share * shift;
        belief.variance +=
            share *
            (now.variance + shift * (now.mean - belief.mean) - belief.variance);
        belief.noise += share * (now.noise - belief.noise);
      }
    }
    for (const Belief& belief : beliefs) means_.of(side).push_back(belief.mean);
  }
}

int Beliefs::LimitPasses(int wanted) const {
  constexpr double kMeansASecond = 8e6;
  return static_cast<int>(std::clamp<double>(kMeansASecond / view_.num_means(),
                                             std::min(wanted, 8), wanted));
}

void Beliefs::AnticipateTrials(PairId pair, int trials) {
  for (const Side side : view_.sides()) {
    Belief& belief = beliefs_.of(side)[pair];
    belief.variance *= belief.noise / (belief.noise + trials * belief.variance);
  }
}

const Scores& Beliefs::Draw(double boldness) {
  for (const Side side : view_.sides()) {
    SideModel& model = models_[static_cast<int>(side)];
    model.GibbsSweep(random_);
    draw_.of(side).resize(view_.market.num_pairs());
    for (PairId pair = 0; pair < view_.market.num_pairs(); ++pair) {
      const Belief belief = model.Of(pair);
      const double drawn =
          belief.mean + std::sqrt(belief.variance) * random_.Normal();
      draw_.of(side)[pair] = std::lerp(means_.of(side)[pair], drawn, boldness);
    }
  }
  return draw_;
}

}  // namespace stablemate
