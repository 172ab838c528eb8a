// The certified learner: samples only what a proof of the answer needs.
//
// After each stage it takes the matching that its estimates give, finds the
// claims that would prove it (certificate.h), and stops if all are sure
// (evidence.h). Otherwise it samples for the open ones (demand.h and
// allocation.h). A stage counts as one round, and takes time about linear in
// the pairs. docs/guarantee.md has the proof.

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "engine/algorithm.h"
#include "engine/certified/allocation.h"
#include "engine/certified/demand.h"
#include "engine/certified/evidence.h"
#include "engine/certified/least_tolerance.h"
#include "engine/stable_matching.h"

namespace stablemate {
namespace {

constexpr double kDefaultGrowth = 0.02;
constexpr double kSmallestStage = 2;
// Demand is only estimated, so the largest gets less than its proportion.
constexpr float kNeedExponent = 0.7F;
// A score may lag behind its mean by this fraction of the tolerance, so that
// tied arms stop changing places. Below 1/2, every claim can still be proved.
constexpr double kScoreSlack = 0.35;

class Certified final : public Strategy {
 public:
  Certified(const StudyView& view, SavedState saved)
      : view_(view),
        evidence_(view, saved),
        scores_{std::move(saved.reals["player_scores"]),
                std::move(saved.reals["arm_scores"])} {
    for (const Side side : view.sides()) {
      // Before the first reward no claim has a bet that a lag would protect.
      const bool may_lag =
          !scores_.of(side).empty() && view.state.progress.rewards > 0;
      scores_.of(side).resize(view.market.num_pairs());
      for (PairId pair = 0; pair < view.market.num_pairs(); ++pair)
        FollowMean(side, pair, may_lag);
    }
    FindOpenClaims();
    // Release 0.1.0 certified without waiting for repeats.
    if (view.state.progress.status == StudyStatus::kCertified && !Finished()) {
      evidence_.WaiveNoiseCheck();
      FindOpenClaims();
    }
  }

  void Settle(std::span<const PairId> pairs, const Tallies& stage) override {
    evidence_.Settle(pairs, stage);
  }

  void Observe(std::span<const PairId> pairs) override {
    for (const Side side : view_.sides()) {
      for (const PairId pair : pairs) FollowMean(side, pair, /*may_lag=*/true);
    }
    FindOpenClaims();
  }

  bool Finished() const override { return open_.empty(); }
  bool NeedsEveryReward() const override { return false; }

  void BeginStage() override { evidence_.Back(open_); }

  std::vector<PairDemand> Demand() const override {
    return DemandOf(view_, evidence_, open_);
  }

  int64_t Plan(Batch& batch) override {
    batch = {};
    std::vector<PairDemand> needs = Demand();
    planned_matchings_left_ = MatchingsNeeded(view_.market, needs);
    for (PairDemand& need : needs)
      need.trials = std::pow(need.trials, kNeedExponent);
    const double growth = view_.settings.batch_growth.value_or(kDefaultGrowth);
    const auto size = static_cast<int64_t>(
        std::max(kSmallestStage,
                 growth * static_cast<double>(view_.state.progress.matchings)));
    batch =
        Allocate(view_.market, std::move(needs),
                 std::min(size, view_.batch_matchings()), view_.batch_trials());
    return 1;
  }

  Matching BestMatching() const override {
    return DeferredAcceptance(Estimated(), Side::kPlayers);
  }

  Certificate Explain() const override {
    return FindCertificate(Estimated(), [this](const Claim& claim) {
      return evidence_.Cost(claim);
    });
  }

  void Forecast(Progress& progress) override {
    progress.open_comparisons = std::ssize(open_);
    double left = std::exchange(planned_matchings_left_, 0);
    if (left == 0 && !open_.empty())
      left = MatchingsNeeded(view_.market, Demand());
    progress.estimated_matchings_left =
        static_cast<int64_t>(std::ceil(std::min(left, 1e15)));
    progress.suggested_tolerance =
        progress.status == StudyStatus::kBudgetExhausted
            ? SuggestTolerance(view_, evidence_, Explain())
            : std::nullopt;
  }

  std::optional<double> CertifiedTolerance() const override {
    return LeastTolerance(view_, Estimated(),
                          [this](const Claim& claim, double tolerance) {
                            return evidence_.ProvedWith(claim, tolerance);
                          });
  }

  SavedState SaveFor(const NextMarket& next) override {
    evidence_.MoveTo(next);
    for (const Side side : view_.sides())
      scores_.of(side) = next.Renumbered(scores_.of(side), MeanOf({}));
    return Save();
  }

  SavedState Save() const override {
    SavedState saved = evidence_.Save();
    saved.reals["player_scores"] = scores_.players;
    saved.reals["arm_scores"] = scores_.arms;
    return saved;
  }

 private:
  double MeanOf(const Tally& tally) const {
    return PairForecast(evidence_.model(), tally).mean;
  }

  void FollowMean(Side side, PairId pair, bool may_lag) {
    const double slack =
        may_lag ? kScoreSlack * evidence_.model().tolerance : 0;
    const double mean = MeanOf(view_.state.tallies.of(side)[pair]);
    double& score = scores_.of(side)[pair];
    score = std::clamp(score, mean - slack, mean + slack);
  }

  Preferences Estimated() const {
    return Preferences(view_.market, scores_.players, scores_.arms);
  }

  void FindOpenClaims() {
    open_.clear();
    VisitCertificate(
        Estimated(),
        [this](const Claim& claim) { return evidence_.Cost(claim); },
        [this](const CostedClaim& each) {
          if (each.cost != 0) open_.push_back(each.claim);
        });
    // In order of pair, the passes over them stay in the cache.
    std::ranges::sort(open_, {},
                      [](const Claim& claim) { return claim.Key(); });
    if (open_.capacity() > 2 * open_.size()) open_.shrink_to_fit();
  }

  StudyView view_;
  Evidence evidence_;
  Scores scores_;  // What the candidate matching follows.
  std::vector<Claim> open_;
  // Plan() leaves it for Forecast(), which would have to work it out again.
  double planned_matchings_left_ = 0;
};

REGISTER_ALGORITHM({.name = "certified",
                    .number = 6,
                    .takes = {"tolerance", "batch_growth", "noise_sd_auto"},
                    .takes_events = true,
                    .saves = {{"player_scores", SavedShape::kRealByPair},
                              {"arm_scores",
                               SavedShape::kRealByPairIfTwoSided}},
                    .saved_state_fits = Evidence::CanRestore,
                    .make = MakeStrategy<Certified>});

}  // namespace
}  // namespace stablemate
