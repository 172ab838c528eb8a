#include "engine/paper/naive.h"

#include <algorithm>
#include <cmath>
#include <vector>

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
  explicit Naive(const StudyView& view)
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

}  // namespace

std::unique_ptr<Strategy> MakeNaive(const StudyView& view) {
  return std::make_unique<Naive>(view);
}

}  // namespace stablemate
