// Which claims are sure: the two routes to it, and the split of delta between
// them.
//
// The chance that any false claim is ever sure is at most delta, whatever is
// sampled and whichever claims are backed. Bets settle the hard claims cheaply,
// but count only rewards that come after a deposit. The mixture needs no
// foresight, so it catches the rest.

#ifndef ENGINE_CERTIFIED_EVIDENCE_H_
#define ENGINE_CERTIFIED_EVIDENCE_H_

#include <span>
#include <vector>

#include "engine/certified/bank.h"
#include "engine/certified/outlook.h"
#include "engine/strategy.h"

namespace stablemate {

class Evidence {
 public:
  // For a new study.
  explicit Evidence(const StudyView& view);
  Evidence(const StudyView& view, double reserve,
           std::vector<Account> accounts);

  const RewardsModel& model() const { return model_; }
  const Bank& bank() const { return bank_; }

  Outlook OutlookOf(const Claim& claim) const;
  // A claim is sure once it is proved, given the stated noise, and neither of
  // its pairs lacks the repeats that check a noise sd. `outlook` is
  // OutlookOf(claim).
  bool Sure(const Claim& claim, const Outlook& outlook) const;
  bool Proved(const Claim& claim, const Outlook& outlook) const;
  bool LacksRepeats(Side side, PairId pair, PairId other) const;
  // A guess at the evidence that an open claim still lacks, by its nearer
  // route.
  double NatsLeft(const Claim& claim, const Outlook& outlook) const;

  // Before a stage: moves the stakes to those of the open claims that need
  // them.
  void Back(std::span<const Claim> open);
  // After it, as Strategy::Settle: settles the bets.
  void Settle(std::span<const PairId> pairs, const Tallies& stage);

  // Lets claims be sure whether or not their rewards support the noise sd.
  void WaiveNoiseCheck() { checks_noise_ = false; }

 private:
  StudyView view_;
  RewardsModel model_;
  double mixture_threshold_;
  Bank bank_;
  bool checks_noise_;
};

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_EVIDENCE_H_
