// The certified learner: samples only what a proof of the answer needs.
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
  // `algorithm`, with what this class saves.
  static Algorithm Entry(Algorithm algorithm);

  void Settle(std::span<const PairId> pairs, const Tallies& stage) override {
    evidence_.Settle(pairs, stage);
  }
  void Observe(std::span<const PairId> pairs) override;
  bool Finished() const override { return open_.empty(); }
  bool NeedsEveryReward() const override { return false; }
  void BeginStage() override { evidence_.Back(open_); }
  std::vector<PairDemand> Demand() const override;
  int64_t Plan(Batch& batch) override;
  Batch Sequel(const Batch& planned) const override;
  Matching BestMatching() const override;
  Certificate Explain() const override;
  void Forecast(Progress& progress) override;
  std::optional<double> CertifiedTolerance() const override;
  SavedState SaveFor(const NextMarket& next) override;
  SavedState Save() const override;

 protected:
  const StudyView& view() const { return view_; }
  // Whether the best guess is the model's, or else the candidate.
  virtual bool GuessesByModel() const;
  virtual bool SeatsEveryone() const { return view_.settings.seat_everyone; }

 private:
  void FollowMean(Side side, PairId pair, bool may_lag);
  // The trials that the open claims need. `guess` is for `stay_close` only.
  Batch Explore(const Matching& guess);
  Preferences Candidate() const;
  Preferences Answer() const;
  Certificate CertificateOf(const Preferences& preferences) const;
  void FindOpenClaims();

  StudyView view_;
  Evidence evidence_;
  Scores prior_;   // From PriorScores().
  Scores scores_;  // What the candidate matching follows.
  std::vector<Claim> open_;
  // Plan() leaves it for Forecast(), which would have to work it out again.
  double planned_matchings_left_ = 0;
  // The model's best guess, and the study's number of rewards when it was made.
  mutable Scores guess_;
  mutable int64_t guessed_at_ = -1;
};

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_CERTIFIED_H_
