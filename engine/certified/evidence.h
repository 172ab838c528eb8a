// Evidence tells the certified algorithm which claims are sure. It is not
// thread-safe.
//
// It divides delta between two kinds of test. Bets (bank.h, bet.h) need few
// rewards, but use only those that arrive after a stake was placed. Mixture
// tests (order_free.h) need more, but use every reward. The chance that any
// false claim ever becomes sure is at most delta, whichever pairs are sampled
// and whichever claims get stakes.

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
  // `saved` comes from Save(), or is empty for a new study.
  Evidence(const StudyView& view, const SavedState& saved);
  static bool CanRestore(const StudyView& view, const SavedState& saved);
  SavedState Save() const;
  // Adapts the evidence to an updated market and tolerance. After this, only
  // Save() may be called.
  void ChangeMarket(const NextMarket& next);

  const RewardsModel& model() const { return model_; }

  // The reference is valid until the next call about a different claim.
  const ClaimForecast& ForecastOf(const Claim& claim) const;
  // Whether a test has proved the claim, assuming that the stated noise is
  // right. To be sure, a claim also needs LacksRepeats() to be false for both
  // its pairs.
  bool Proved(const Claim& claim) const;
  // Like Proved(), but with another tolerance, on the learner's scale.
  bool ProvedWith(const Claim& claim, double tolerance) const;
  // 0 if the claim is sure, and otherwise an estimate of the trials that it
  // needs. The estimate ignores the claim's wealth, so that moving stakes
  // cannot change a certificate.
  double Cost(const Claim& claim) const;
  // Whether the pair has too few rewards to support the stated noise sd; see
  // SupportsNoiseSd().
  bool LacksRepeats(Side side, PairId pair, PairId other) const {
    const std::vector<Tally>& tallies = view_.state.tallies.of(side);
    return checks_noise_ && !SupportsNoiseSd(tallies[pair], tallies[other],
                                             view_.settings.delta);
  }
  // An estimate of the evidence that an open claim still lacks, for the test
  // that is closer to proving it.
  double NatsLeft(const Claim& claim) const;

  // Moves the stakes to the open claims that need them. Call it before a stage.
  void PlaceStakes(std::span<const Claim> open);
  // The claims to sample for. They are the `open` claims that are not in the
  // chain, and the chain's claims that still lack evidence, whether open or
  // not.
  std::vector<Claim> WithChain(std::span<const Claim> open) const;
  bool has_chain() const { return !chain_.links().empty(); }
  // Settles the bets with a stage's rewards. Call it before the view's tallies
  // include them.
  void SettleBets(std::span<const PairId> pairs, const Tallies& stage);

  // Lets claims be sure whether or not their rewards support the noise sd.
  void WaiveNoiseCheck() { checks_noise_ = false; }

 private:
  // A cache entry for one claim. The cache only saves time: each stage asks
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
