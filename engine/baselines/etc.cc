// Explore, then commit. Liu, Mania and Jordan (2020), "Competing Bandits in
// Matching Markets".
//
// It rotates until every pair has met h times, which in a complete market with
// N <= K takes hK rounds, and then keeps deferred acceptance on the means.

#include "engine/baselines/baseline.h"
#include "engine/market/cover.h"
#include "engine/market/stable_matching.h"

namespace stablemate {
namespace {

class Etc final : public Baseline {
 public:
  Etc(const Experience& seen, int64_t h) : seen_(seen) {
    std::vector<PairId> pairs;
    for (PairId pair = 0; pair < seen.market.num_pairs(); ++pair) {
      if (seen.market.has_seat(pair)) pairs.push_back(pair);
    }
    rotation_ =
        MinimumCover(seen.market, pairs, std::vector<int32_t>(pairs.size(), 1));
    exploring_rounds_ = h * std::ssize(rotation_);
  }

  const Matching& Act() override {
    if (seen_.round <= exploring_rounds_) {
      matching_ = ByPlayer(
          seen_.market, rotation_[(seen_.round - 1) % std::ssize(rotation_)]);
    } else if (seen_.round == exploring_rounds_ + 1) {
      matching_ = DeferredAcceptance(
          {seen_.market, seen_.players.Scores(), seen_.arms.Scores()},
          Side::kPlayers);
    }
    return matching_;
  }

  bool HasCommitted() const override { return seen_.round > exploring_rounds_; }

 private:
  const Experience& seen_;
  Cover rotation_;
  int64_t exploring_rounds_;
  Matching matching_;
};

}  // namespace

std::unique_ptr<Baseline> MakeEtc(const Experience& experience,
                                  std::span<const double> values,
                                  uint64_t /*seed*/) {
  return std::make_unique<Etc>(experience, static_cast<int64_t>(values[0]));
}

}  // namespace stablemate
