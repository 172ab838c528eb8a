// Certified is the strategy of the algorithm `certified`. It samples only what
// is needed to prove its result.
//
// After each stage it takes the matching that its estimates give, finds the
// claims that would prove it (certificate.h), and stops if all are sure
// (evidence.h). Otherwise it samples for the open ones (demand.h and
// allocation.h). A stage counts as one round, and takes time about linear in
// the pairs. docs/guarantee.md has the proof.

#ifndef ENGINE_CERTIFIED_CERTIFIED_H_
#define ENGINE_CERTIFIED_CERTIFIED_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/algorithm/algorithm.h"
#include "engine/certified/evidence.h"

namespace stablemate {

class Certified : public Strategy {
 public:
  Certified(const StudyView& view, SavedState saved);
  // Completes an entry for the table of algorithms with what this class and its
  // subclasses have in common.
  static Algorithm Entry(Algorithm algorithm);

  void ReceiveStageRewards(std::span<const PairId> pairs,
                           const Tallies& stage) override {
    evidence_.SettleBets(pairs, stage);
  }
  void Observe(std::span<const PairId> pairs) override;
  bool Finished() const override { return open_.empty(); }
  bool NeedsEveryReward() const override { return false; }
  void BeginStage() override { evidence_.PlaceStakes(open_); }
  std::vector<PairDemand> Demand() const override;
  int64_t Plan(Batch& batch) override;
  Batch FollowUpBatch(const Batch& planned) const override;
  Matching BestMatching() const override;
  Certificate Explain() const override;
  void Forecast(Progress& progress) override;
  std::optional<double> CertifiedTolerance() const override;
  SavedState SaveFor(const NextMarket& next) override;
  SavedState Save() const override;

 protected:
  const StudyView& view() const { return view_; }
  // Whether the best guess comes from the model (model/best_guess.h). If false,
  // it comes from Candidate().
  virtual bool GuessesByModel() const;
  virtual bool SeatsEveryone() const { return view_.settings.seat_everyone; }

 private:
  // Moves the pair's score to its estimated mean. With `may_lag`, it may stay
  // behind by a part of the tolerance, so that tied arms stop changing places.
  void UpdateScore(Side side, PairId pair, bool may_lag);
  // The trials that the open claims need. `guess` is for `stay_close` only.
  Batch Explore(const Matching& guess);
  // The estimated preferences, whose stable matching the algorithm tries to
  // prove.
  Preferences Candidate() const;
  // The preferences that give BestMatching().
  Preferences Answer() const;
  Certificate CertificateOf(const Preferences& preferences) const;
  void FindOpenClaims();

  StudyView view_;
  Evidence evidence_;
  Scores prior_;   // From PriorScores().
  Scores scores_;  // What the candidate matching follows.
  std::vector<Claim> open_;
  // Computed by Plan(), and kept so that Forecast() need not compute it again.
  double planned_matchings_left_ = 0;
  // The model's best guess, and the study's number of rewards when it was made.
  mutable Scores guess_;
  mutable int64_t guessed_at_ = -1;
};

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_CERTIFIED_H_
