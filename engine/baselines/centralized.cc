// Each round, deferred acceptance on the players' indices, and in a two-sided
// market on the arms' too.
//
// With upper bounds it is `ucb`, of Liu, Mania and Jordan (2020), "Competing
// Bandits in Matching Markets". With posterior draws it is `thompson`, of Kong,
// Yin and Li (2022), "Thompson Sampling for Bandit Learning in Matching
// Markets". Either can settle on a matching that is not the players' best.

#include <utility>

#include "engine/baselines/baseline.h"
#include "engine/baselines/indices.h"
#include "engine/baselines/repeated_acceptance.h"

namespace stablemate {
namespace {

template <typename Index>
class Centralized final : public Baseline {
 public:
  Centralized(const Experience& seen, Index index)
      : seen_(seen), index_(std::move(index)) {}

  const Matching& Act() override {
    index_(seen_, seen_.players, scores_.players);
    if (!seen_.arms.means.empty()) index_(seen_, seen_.arms, scores_.arms);
    return acceptance_.Run({seen_.market, scores_.players, scores_.arms});
  }

 private:
  const Experience& seen_;
  Index index_;
  BySide<double> scores_;
  RepeatedAcceptance acceptance_;
};

}  // namespace

std::unique_ptr<Baseline> MakeUcb(const Experience& experience,
                                  std::span<const double> values,
                                  uint64_t /*seed*/) {
  return std::make_unique<Centralized<UpperBound>>(experience,
                                                   UpperBound{values[0]});
}

std::unique_ptr<Baseline> MakeThompson(const Experience& experience,
                                       std::span<const double> /*values*/,
                                       uint64_t seed) {
  return std::make_unique<Centralized<PosteriorDraw>>(experience,
                                                      PosteriorDraw(seed));
}

}  // namespace stablemate
