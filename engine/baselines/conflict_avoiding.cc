// With probability `delay` a player repeats its last proposal. Otherwise it
// proposes to the best, by its index, of the arms that would have taken it in
// the last round: those with a free seat, its own, and those that held someone
// whom they rank lower.
//
// With upper bounds it is `ca-ucb`, of Liu, Ruan, Mania and Jordan (2021),
// "Bandit Learning in Decentralized Matching Markets". With posterior draws it
// is `ca-ts`, of Kong, Yin and Li (2022), "Thompson Sampling for Bandit
// Learning in Matching Markets", but without the free reward for each pair from
// which their Gaussian version starts.

#include <utility>

#include "engine/baselines/baseline.h"
#include "engine/baselines/indices.h"
#include "engine/model/envy.h"

namespace stablemate {
namespace {

template <typename Index>
class ConflictAvoiding final : public Baseline {
 public:
  ConflictAvoiding(const Experience& seen, Index index, double delay,
                   uint64_t seed)
      : seen_(seen),
        index_(std::move(index)),
        delay_(delay),
        random_(seed, /*stream=*/2),
        proposals_(seen.market.num_players(), kNoPair) {}

  const Matching& Act() override {
    index_(seen_, seen_.players, scores_);
    const Preferences preferences(seen_.market, scores_);
    const std::vector<PairId> holders = WorstHolders(preferences, seen_.last);
    for (PlayerId player = 0; player < seen_.market.num_players(); ++player) {
      if (seen_.round > 1 && random_.Uniform() < delay_) continue;
      PairId best = kNoPair;
      for (const PairId pair : seen_.market.pairs_of_player(player)) {
        if (WouldTake(preferences, holders, pair) &&
            (best == kNoPair || preferences.PlayerPrefers(pair, best)))
          best = pair;
      }
      proposals_[player] = best;
    }
    return proposals_;
  }

 private:
  const Experience& seen_;
  Index index_;
  double delay_;
  Random random_;
  std::vector<double> scores_;
  Matching proposals_;
};

}  // namespace

std::unique_ptr<Baseline> MakeCaUcb(const Experience& experience,
                                    std::span<const double> values,
                                    uint64_t seed) {
  return std::make_unique<ConflictAvoiding<UpperBound>>(
      experience, UpperBound{values[0]}, values[1], seed);
}

std::unique_ptr<Baseline> MakeCaTs(const Experience& experience,
                                   std::span<const double> values,
                                   uint64_t seed) {
  return std::make_unique<ConflictAvoiding<PosteriorDraw>>(
      experience, PosteriorDraw(seed), values[0], seed);
}

}  // namespace stablemate
