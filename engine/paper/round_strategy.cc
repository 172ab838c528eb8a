#include "engine/paper/round_strategy.h"

#include <algorithm>

#include "engine/cover.h"
#include "engine/stable_matching.h"

namespace stablemate {

RoundStrategy::RoundStrategy(const StudyView& view)
    : view_(view), active_(view.market.num_pairs()) {
  for (PairId pair = 0; pair < view.market.num_pairs(); ++pair)
    SetActive(pair, view.market.has_seat(pair));
}

void RoundStrategy::Toggle(PairId pair) {
  active_[pair] ^= 1;
  num_active_ += active_[pair] ? 1 : -1;
  round_is_stale_ = true;
}

void RoundStrategy::RebuildRound() {
  round_.pairs.clear();
  for (PairId pair = 0; pair < view_.market.num_pairs(); ++pair) {
    if (active_[pair]) round_.pairs.push_back(pair);
  }
  round_.counts.assign(round_.pairs.size(), 1);
  round_.cover_size = CoverSize(view_.market, round_.pairs, round_.counts);
  round_is_stale_ = false;
}

int64_t RoundStrategy::Plan(Batch& batch) {
  if (round_is_stale_) RebuildRound();
  if (round_.cover_size > view_.budget_left()) return 0;
  batch = round_;
  if (const int64_t rounds = RoundsUntilDecision(); rounds > 1) {
    const int64_t fit = std::min(view_.batch_matchings() / round_.cover_size,
                                 view_.batch_trials() / num_active_);
    batch.repeats = std::clamp<int64_t>(fit, 1, rounds);
  }
  return batch.repeats;
}

Matching RoundStrategy::BestMatching() const {
  const Scores scores = CurrentScores();
  return DeferredAcceptance(
      Preferences(view_.market, scores.players, scores.arms), Side::kPlayers);
}

Certificate RoundStrategy::Explain() const {
  const Scores scores = CurrentScores();
  return FindCertificate(
      Preferences(view_.market, scores.players, scores.arms),
      [this](const Claim& claim) { return Separated(claim) ? 0.0 : 1.0; });
}

}  // namespace stablemate
