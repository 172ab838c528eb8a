// RoundStrategy is the base class of the paper's algorithms. In this folder a
// "round" is one step t of the paper: it samples each active pair once, in a
// minimum cover. The result is deferred acceptance on the estimates. A subclass
// decides which pairs stay active.
//
// To save batches, a subclass sets each player's "next check": the first round
// after which a decision about that player could change. A player is "due" when
// that round has come.

#ifndef ENGINE_PAPER_ROUND_STRATEGY_H_
#define ENGINE_PAPER_ROUND_STRATEGY_H_

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "engine/algorithm/strategy.h"
#include "engine/stats/hoeffding.h"

namespace stablemate {

class RoundStrategy : public Strategy {
 public:
  // Plans all the rounds up to the earliest next check of any player.
  int64_t Plan(Batch& batch) final;
  Matching BestMatching() const final;
  Certificate Explain() const final;
  bool RunAhead(int64_t matchings, const TrialDrawer& draw,
                LearnerState& state) final;
  SavedState Save() const override {
    return {.integers = {{"next_checks", next_checks_}}};
  }

 protected:
  static constexpr double kInfinity = std::numeric_limits<double>::infinity();
  static constexpr int64_t kNever = std::numeric_limits<int64_t>::max();

  // Starts with every pair that has a seat active. Without `next_checks`, every
  // player is due after the next round.
  RoundStrategy(const StudyView& view, std::span<const int64_t> next_checks);

  // The scores from which BestMatching() is computed.
  virtual Scores CurrentScores() const { return view_.Means(); }
  // Whether the algorithm knows the order of the claim's two pairs.
  virtual bool Separated(const Claim& claim) const = 0;

  const StudyView& view() const { return view_; }
  int64_t round() const { return view_.state.progress.rounds; }
  double Radius(int64_t samples) const { return radius_(samples); }

  int num_active() const { return num_active_; }
  bool active(PairId pair) const { return active_[pair]; }
  void SetActive(PairId pair, bool active) {
    if (active_[pair] != active) Toggle(pair);
  }

  // `round` is the first after which a decision about the player could change.
  void SetNextCheck(PlayerId player, int64_t round) {
    next_checks_[player] = round;
  }
  // The players whose next check is due. Valid until the next call.
  std::span<const PlayerId> DuePlayers();
  // Within RunAhead(), only the due players' tallies are up to date. Call this
  // before reading any other player's tallies, or changing what it samples.
  void CatchUpAll();

 private:
  void Toggle(PairId pair);
  void RepairRound();
  // How many rounds the next stage has; 0 if not even one fits the budget.
  int64_t NextRounds();
  void CatchUp(PlayerId player);

  StudyView view_;
  HoeffdingRadius radius_;
  std::vector<int64_t> next_checks_;
  std::vector<PlayerId> due_;

  std::vector<uint8_t> active_;
  int num_active_ = 0;
  std::vector<int32_t> arm_degrees_;
  // The matchings that each player, and then each arm, takes part in.
  std::vector<int32_t> loads_;
  Batch round_;                  // One round, as of the last RepairRound().
  std::vector<PairId> toggled_;  // Switched on or off since then.

  // Set within RunAhead().
  const TrialDrawer* draw_ = nullptr;
  LearnerState* state_ = nullptr;
  std::vector<int64_t> drawn_until_;  // By player: a round.
  std::vector<PairId> to_draw_;       // Scratch.
};

}  // namespace stablemate

#endif  // ENGINE_PAPER_ROUND_STRATEGY_H_
