// Preferences tells which of two pairs a player or an arm prefers, given a
// score for each pair. Ties are broken, so every order is strict.

#ifndef ENGINE_MARKET_PREFERENCES_H_
#define ENGINE_MARKET_PREFERENCES_H_

#include <span>

#include "engine/market/market.h"

namespace stablemate {

// The market and the scores are not copied, and must outlive this object.
// Scores are by pair, and higher is better. A player breaks a tie in favour of
// the lower arm index, and an arm by the market's ranking.
class Preferences {
 public:
  // Without `arm_scores`, the arms follow the market's rankings.
  Preferences(const Market& market, std::span<const double> player_scores,
              std::span<const double> arm_scores = {})
      : market_(&market),
        player_scores_(player_scores),
        arm_scores_(arm_scores) {}

  const Market& market() const { return *market_; }
  std::span<const double> player_scores() const { return player_scores_; }
  bool has_arm_scores() const { return !arm_scores_.empty(); }

  // `a` and `b` are pairs of the same player.
  bool PlayerPrefers(PairId a, PairId b) const {
    return player_scores_[a] != player_scores_[b]
               ? player_scores_[a] > player_scores_[b]
               : a < b;
  }

  // `a` and `b` are pairs of the same arm.
  bool ArmPrefers(PairId a, PairId b) const {
    if (!arm_scores_.empty() && arm_scores_[a] != arm_scores_[b])
      return arm_scores_[a] > arm_scores_[b];
    return market_->arm_rank(a) < market_->arm_rank(b);
  }

  // Whether the pair's player would leave its place in `matching` for it.
  bool Wants(PairId pair, const Matching& matching) const {
    const PairId held = matching[market_->player_of(pair)];
    return held == kNoPair || PlayerPrefers(pair, held);
  }

 private:
  const Market* market_;
  std::span<const double> player_scores_;
  std::span<const double> arm_scores_;
};

}  // namespace stablemate

#endif  // ENGINE_MARKET_PREFERENCES_H_
