// Adaptive online Gale-Shapley. Kong, Wang and Li (2024), "Improved Analysis
// for Bandit Learning in Matching Markets".
//
// Intervals are m +- sqrt(c ln T / n). In each block of 2N rounds, a settled
// player proposes to its arm, and every other meets its N least sampled
// candidates once, without collisions. Between blocks a player drops arms,
// settles on one, or loses some to players whom they prefer. Here N rounds hold
// the meetings, so `block` may shorten the 2N to that. An arm with several
// seats is lost once such players have settled in all of them.

#include <algorithm>
#include <cmath>

#include "engine/baselines/baseline.h"
#include "engine/market/cover.h"

namespace stablemate {
namespace {

class Aogs final : public Baseline {
 public:
  Aogs(const Experience& seen, double c, int64_t block)
      : seen_(seen),
        market_(seen.market),
        players_(market_.num_players()),
        radius_(std::sqrt(c * std::log(static_cast<double>(seen.horizon)))),
        block_rounds_(block * market_.num_players()),
        candidates_(players_),
        settled_(players_, kNoPair),
        lost_(market_.num_pairs()) {
    // This loses the arms that have no seat.
    LoseArms();
    for (PlayerId player = 0; player < market_.num_players(); ++player)
      ResetCandidates(player);
  }

  const Matching& Act() override {
    const int64_t step = (seen_.round - 1) % block_rounds_;
    if (step == 0) {
      for (PlayerId player = 0; player < market_.num_players(); ++player) {
        if (settled_[player] == kNoPair) DropAndSettle(player);
      }
      LoseArms();
      PlanBlock();
    }
    proposals_ = settled_;
    if (step < std::ssize(meetings_)) {
      for (const PairId pair : meetings_[step])
        proposals_[market_.player_of(pair)] = pair;
    }
    return proposals_;
  }

 private:
  double Upper(PairId pair) const {
    return seen_.players.means[pair] + radius_ * seen_.players.widths[pair];
  }
  double Lower(PairId pair) const {
    if (seen_.players.counts[pair] == 0) return -INFINITY;
    return seen_.players.means[pair] - radius_ * seen_.players.widths[pair];
  }

  void DropAndSettle(PlayerId player) {
    std::vector<PairId>& arms = candidates_[player];
    if (arms.empty()) return;
    const PairId best =
        std::ranges::max(arms, {}, [this](PairId pair) { return Lower(pair); });
    const auto is_beaten = [&](PairId pair) {
      return Upper(pair) < Lower(best);
    };
    std::ranges::stable_sort(arms, std::greater(),
                             [this](PairId pair) { return Upper(pair); });
    while (arms.size() > players_ && is_beaten(arms.back())) arms.pop_back();
    if (std::ranges::count_if(arms, is_beaten) + 1 == std::ssize(arms))
      settled_[player] = best;
  }

  void LoseArms() {
    for (ArmId arm = 0; arm < market_.num_arms(); ++arm) {
      for (int seats = market_.capacity(arm);
           const PairId pair : market_.pairs_of_arm(arm)) {
        const PlayerId player = market_.player_of(pair);
        if (seats > 0) {
          seats -= settled_[player] == pair;
        } else if (!lost_[pair]) {
          lost_[pair] = true;
          if (settled_[player] == pair) settled_[player] = kNoPair;
          ResetCandidates(player);
        }
      }
    }
  }

  void ResetCandidates(PlayerId player) {
    candidates_[player].clear();
    for (const PairId pair : market_.pairs_of_player(player)) {
      if (!lost_[pair]) candidates_[player].push_back(pair);
    }
  }

  void PlanBlock() {
    std::vector<PairId> pairs;
    for (PlayerId player = 0; player < market_.num_players(); ++player) {
      if (settled_[player] != kNoPair) continue;
      std::vector<PairId>& arms = candidates_[player];
      std::ranges::sort(arms, {}, [this](PairId pair) {
        return std::pair(seen_.players.counts[pair], pair);
      });
      std::copy_n(arms.begin(), std::min(arms.size(), players_),
                  std::back_inserter(pairs));
    }
    std::ranges::sort(pairs);
    meetings_ =
        MinimumCover(market_, pairs, std::vector<int32_t>(pairs.size(), 1));
  }

  const Experience& seen_;
  const Market& market_;
  size_t players_;
  double radius_;
  int64_t block_rounds_;
  std::vector<std::vector<PairId>> candidates_;  // By player.
  Matching settled_;
  std::vector<bool> lost_;  // By pair.
  Cover meetings_;
  Matching proposals_;
};

}  // namespace

std::unique_ptr<Baseline> MakeAogs(const Experience& experience,
                                   std::span<const double> values,
                                   uint64_t /*seed*/) {
  return std::make_unique<Aogs>(experience, values[0],
                                static_cast<int64_t>(values[1]));
}

}  // namespace stablemate
