// Naive Uniform Exploration, the paper's Algorithm 1.
//
// Samples every pair h = ceil(2 ln(2 M / delta) / gap^2) times, where M counts
// the unknown means (KN in the paper), and stops. The guarantee holds only if
// no agent has two means closer than the gap.

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/algorithm/algorithm.h"
#include "engine/paper/round_strategy.h"

namespace stablemate {
namespace {

int64_t RoundsNeeded(const StudyView& view) {
  const double gap =
      view.settings.min_gap.value_or(0) / view.settings.scale.unit();
  const double rounds = std::ceil(
      2 * std::log(2 * view.num_means() / view.settings.delta) / (gap * gap));
  // The upper limit is beyond every budget, so it never ends a study early.
  return static_cast<int64_t>(std::clamp(rounds, 1.0, 1e18));
}

class Naive final : public RoundStrategy {
 public:
  Naive(const StudyView& view, const SavedState& /*saved*/)
      : RoundStrategy(
            view, std::vector(view.market.num_players(), RoundsNeeded(view))),
        rounds_(RoundsNeeded(view)) {}

  void Observe(std::span<const PairId> /*pairs*/) override {}
  bool Finished() const override {
    return num_active() == 0 || round() >= rounds_;
  }

 private:
  bool Separated(const Claim& /*claim*/) const override { return Finished(); }

  int64_t rounds_;
};

REGISTER_ALGORITHM({.name = "naive",
                    .number = 1,
                    .takes = {"min_gap"},
                    .needs = {"min_gap"},
                    .has_rounds = true,
                    .make = MakeStrategy<Naive>});

}  // namespace
}  // namespace stablemate
