// Tells the certified learner which claims are sure. There are two routes to
// that, and it splits delta between them. Not thread-safe.
//
// The chance that any false claim is ever sure is at most delta, whatever is
// sampled and whichever claims are backed. Bets settle the hard claims cheaply,
// but count only rewards that come after a deposit. The mixture needs no
// foresight, so it catches the rest.

#ifndef ENGINE_CERTIFIED_EVIDENCE_H_
#define ENGINE_CERTIFIED_EVIDENCE_H_

#include <span>
#include <vector>

#include "engine/algorithm/strategy.h"
#include "engine/certified/bank.h"
#include "engine/certified/chain.h"
#include "engine/certified/forecast.h"
#include "engine/certified/order_free.h"
#include "engine/stats/noise_check.h"

namespace stablemate {

class Evidence {
 public:
  // `saved` has the bank, or is empty for a new study.
  Evidence(const StudyView& view, const SavedState& saved);
  static bool CanRestore(const StudyView& view, const SavedState& saved);
  SavedState Save() const;
  // Carries the evidence over. Only Save() may follow.
  void MoveTo(const NextMarket& next);

  const RewardsModel& model() const { return model_; }

  // Valid until the next call about another claim.
  const ClaimForecast& ForecastOf(const Claim& claim) const;
  // A claim is sure once it is proved, given the stated noise, and neither of
  // its pairs lacks the repeats that check a noise sd.
  bool Proved(const Claim& claim) const;
  // The same with another tolerance, on the learner's scale.
  bool ProvedWith(const Claim& claim, double tolerance) const;
  // 0 if the claim is sure, and else a guess at the trials that it will take.
  // It leaves out the wealth, so that moving stakes cannot change a
  // certificate.
  double Cost(const Claim& claim) const;
  bool LacksRepeats(Side side, PairId pair, PairId other) const {
    const std::vector<Tally>& tallies = view_.state.tallies.of(side);
    return checks_noise_ && !SupportsNoiseSd(tallies[pair], tallies[other],
                                             view_.settings.delta);
  }
  // A guess at the evidence that an open claim lacks, by its nearer route.
  double NatsLeft(const Claim& claim) const;

  // Before a stage: moves the stakes to the open claims that need them.
  void Back(std::span<const Claim> open);
  // The claims to sample for: those of `open`, but of the chain the links that
  // still lack evidence, open or not.
  std::vector<Claim> WithChain(std::span<const Claim> open) const;
  bool has_chain() const { return !chain_.links().empty(); }
  // After a stage, and before the view's tallies include it: settles the bets.
  void Settle(std::span<const PairId> pairs, const Tallies& stage);

  // Lets claims be sure whether or not their rewards support the noise sd.
  void WaiveNoiseCheck() { checks_noise_ = false; }

 private:
  // What was last worked out about a claim. It only saves time: each stage asks
  // about a claim several times, and most claims get no new rewards.
  struct Memo {
    uint64_t key = 0;  // Of the claim; no claim has 0.
    enum : uint8_t { kNotAsked, kOpen, kByMixture, kByBet } proof = kNotAsked;
    int64_t rewards = -1;  // Of both pairs, at the time.
  };

  // The slot that now has the claim's memo.
  size_t SlotOf(const Claim& claim) const;
  void Refresh(size_t slot, const Claim& claim) const;
  bool ProvedIn(size_t slot, const Claim& claim) const;
  void ShortenChain(std::span<const Claim> open);
  void OpenChain(std::span<const Claim> open);

  StudyView view_;
  RewardsModel model_;
  OrderFreeEvidence order_free_;
  Bank bank_;
  Chain chain_;
  bool checks_noise_;
  // By slot. A claim that needs one evicts the claim that has it.
  mutable std::vector<Memo> memos_;
  mutable std::vector<ClaimForecast> forecasts_;
};

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_EVIDENCE_H_
