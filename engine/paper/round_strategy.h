// What the paper's algorithms share: a round samples each active pair once, in
// a minimum cover, and the answer is deferred acceptance on the estimates.

#ifndef ENGINE_PAPER_ROUND_STRATEGY_H_
#define ENGINE_PAPER_ROUND_STRATEGY_H_

#include <cstdint>
#include <vector>

#include "engine/strategy.h"

namespace stablemate {

class RoundStrategy : public Strategy {
 public:
  int64_t Plan(Batch& batch) final;
  Matching BestMatching() const final;
  Certificate Explain() const final;

 protected:
  // Starts with every pair that has a seat active.
  explicit RoundStrategy(const StudyView& view);

  // How many rounds can pass, at least 1, before a decision could change.
  virtual int64_t RoundsUntilDecision() const = 0;
  // The scores that the answer follows.
  virtual Scores CurrentScores() const { return view_.Means(); }
  // Whether the algorithm knows the order of the claim's two pairs.
  virtual bool Separated(const Claim& claim) const = 0;

  const StudyView& view() const { return view_; }
  int64_t round() const { return view_.state.progress.rounds; }
  int num_active() const { return num_active_; }
  bool active(PairId pair) const { return active_[pair]; }
  void SetActive(PairId pair, bool active) {
    if (active_[pair] != active) Toggle(pair);
  }

 private:
  void Toggle(PairId pair);
  void RebuildRound();

  StudyView view_;
  std::vector<uint8_t> active_;
  int num_active_ = 0;
  Batch round_;  // One round of the active pairs, unless stale.
  bool round_is_stale_ = true;
};

}  // namespace stablemate

#endif  // ENGINE_PAPER_ROUND_STRATEGY_H_
