#include "engine/certified/certified.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/certified/allocation.h"
#include "engine/certified/demand.h"
#include "engine/certified/least_tolerance.h"
#include "engine/certified/seating.h"
#include "engine/market/stable_matching.h"
#include "engine/model/best_guess.h"
#include "engine/model/prior.h"

namespace stablemate {
namespace {

constexpr double kDefaultGrowth = 0.02;
constexpr double kSmallestStage = 2;
// Demand is only estimated, so the largest gets less than its proportion.
constexpr float kNeedExponent = 0.7F;
// A score may lag behind its mean by this fraction of the tolerance, so that
// tied arms stop changing places. Below 1/2, every claim can still be proved.
constexpr double kScoreSlack = 0.35;
// Beyond this many rewards for each pair, their own averages do as well as the
// model.
constexpr int64_t kFewRewards = 25;

}  // namespace

Certified::Certified(const StudyView& view, SavedState saved)
    : view_(view),
      evidence_(view, saved),
      scores_{std::move(saved.reals["player_scores"]),
              std::move(saved.reals["arm_scores"])} {
  for (const Side side : view.sides()) {
    prior_.of(side) = PriorScores(view.market, side, view.settings.scale);
    // Before the first reward no claim has a bet that a lag would protect.
    const bool may_lag =
        !scores_.of(side).empty() && view.state.progress.rewards > 0;
    scores_.of(side).resize(view.market.num_pairs());
    for (PairId pair = 0; pair < view.market.num_pairs(); ++pair)
      UpdateScore(side, pair, may_lag);
  }
  FindOpenClaims();
  // Release 0.1.0 certified without waiting for repeats.
  if (view.state.progress.certified() && !open_.empty()) {
    evidence_.WaiveNoiseCheck();
    FindOpenClaims();
  }
}

void Certified::UpdateScore(Side side, PairId pair, bool may_lag) {
  const double slack = may_lag ? kScoreSlack * evidence_.model().tolerance : 0;
  const Tally& tally = view_.state.tallies.of(side)[pair];
  double mean = PairForecast(evidence_.model(), tally).mean;
  // The prior counts as part of one reward, or without a scale, until there is
  // one.
  if (!prior_.of(side).empty() &&
      (!view_.settings.scale.noise_sd_auto || tally.count == 0))
    mean += 0.2 * std::clamp(prior_.of(side)[pair], -2.0, 2.0) /
            static_cast<double>(tally.count + 1);
  double& score = scores_.of(side)[pair];
  score = std::clamp(score, mean - slack, mean + slack);
}

void Certified::Observe(std::span<const PairId> pairs) {
  for (const Side side : view_.sides()) {
    for (const PairId pair : pairs) UpdateScore(side, pair, /*may_lag=*/true);
  }
  FindOpenClaims();
}

void Certified::FindOpenClaims() {
  open_.clear();
  VisitCertificate(
      Candidate(), [this](const Claim& claim) { return evidence_.Cost(claim); },
      [this](const CostedClaim& each) {
        if (each.cost != 0) open_.push_back(each.claim);
      });
  // In order of pair, the passes over them stay in the cache.
  std::ranges::sort(open_, {}, [](const Claim& claim) { return claim.Key(); });
  if (open_.capacity() > 2 * open_.size()) open_.shrink_to_fit();
}

std::vector<PairDemand> Certified::Demand() const {
  return DemandOf(view_, evidence_, open_);
}

Batch Certified::Explore(const Matching& guess) {
  std::vector<PairDemand> needs = Demand();
  planned_matchings_left_ = MatchingsNeeded(view_.market, needs);
  // The rest of the stage is its FollowUpBatch(), which tries the guess's
  // pairs.
  const double share = 1 - view_.settings.stay_close.value_or(0);
  for (PairDemand& need : needs) {
    if (share < 1 && guess[view_.market.player_of(need.pair)] == need.pair)
      need.trials *= static_cast<float>(share * share);
    need.trials = std::pow(need.trials, kNeedExponent);
  }
  const double growth =
      share * view_.settings.batch_growth.value_or(kDefaultGrowth);
  const auto size = static_cast<int64_t>(
      std::max(kSmallestStage,
               growth * static_cast<double>(view_.state.progress.matchings)));
  return Allocate(view_.market, std::move(needs),
                  std::min(size, view_.batch_matchings()),
                  view_.batch_trials());
}

int64_t Certified::Plan(Batch& batch) {
  const bool stays_close = view_.settings.stay_close.has_value();
  const Matching guess = stays_close
                             ? DeferredAcceptance(Candidate(), Side::kPlayers)
                             : Matching();
  batch = SeatsEveryone() ? UntriedPairs(view_) : Batch();
  if (batch.pairs.empty()) batch = Explore(guess);
  if (stays_close) {
    SeatNearGuess(view_, scores_.players, guess, batch);
  } else if (SeatsEveryone()) {
    SeatIdlePlayers(view_.market, scores_.players, batch);
  }
  return 1;
}

// More trials of the partners sharpen every comparison with them, at no regret.
Batch Certified::FollowUpBatch(const Batch& planned) const {
  const double share = view_.settings.stay_close.value_or(0);
  Batch batch{.repeats = std::llround(static_cast<double>(planned.matchings()) *
                                      share / (1 - share)),
              .cover_size = 1};
  // Before anything is known, there is no guess to keep to.
  const Progress& progress = view_.state.progress;
  if (batch.repeats == 0 || (progress.rewards + progress.history_rewards == 0 &&
                             !view_.market.has_prior()))
    return {};
  batch.pairs = DeferredAcceptance(Candidate(), Side::kPlayers);
  std::erase(batch.pairs, kNoPair);
  batch.counts.assign(batch.pairs.size(), 1);
  return batch;
}

Preferences Certified::Candidate() const {
  return {view_.market, scores_.players, scores_.arms};
}

bool Certified::GuessesByModel() const {
  const Progress& progress = view_.state.progress;
  return view_.num_means() <= kMostMeansModelled &&
         progress.rewards + progress.history_rewards <
             kFewRewards * view_.market.num_pairs();
}

Preferences Certified::Answer() const {
  if (Finished() || !GuessesByModel()) return Candidate();
  if (const int64_t rewards = view_.state.progress.rewards;
      std::exchange(guessed_at_, rewards) != rewards) {
    Beliefs beliefs(view_, Beliefs::kForAnswer, 100);
    guess_ = BestGuessScores(beliefs);
  }
  return {view_.market, guess_.players, guess_.arms};
}

Matching Certified::BestMatching() const {
  return DeferredAcceptance(Answer(), Side::kPlayers);
}

Certificate Certified::CertificateOf(const Preferences& preferences) const {
  return FindCertificate(preferences, [this](const Claim& claim) {
    return evidence_.Cost(claim);
  });
}

Certificate Certified::Explain() const { return CertificateOf(Answer()); }

void Certified::Forecast(Progress& progress) {
  progress.open_comparisons = std::ssize(open_);
  double left = std::exchange(planned_matchings_left_, 0);
  if (left == 0 && !open_.empty())
    left = MatchingsNeeded(view_.market, Demand());
  left /= 1 - view_.settings.stay_close.value_or(0);
  progress.estimated_matchings_left =
      static_cast<int64_t>(std::ceil(std::min(left, 1e15)));
  progress.suggested_tolerance =
      progress.stop_reason == StopReason::kBudgetSpent
          ? SuggestTolerance(view_, evidence_, CertificateOf(Candidate()))
          : std::nullopt;
}

std::optional<double> Certified::CertifiedTolerance() const {
  return LeastTolerance(view_, Answer(),
                        [this](const Claim& claim, double tolerance) {
                          return evidence_.ProvedWith(claim, tolerance);
                        });
}

SavedState Certified::SaveFor(const NextMarket& next) {
  evidence_.ChangeMarket(next);
  for (const Side side : view_.sides())
    scores_.of(side) = next.Renumbered(
        scores_.of(side), PairForecast(evidence_.model(), {}).mean);
  return Save();
}

SavedState Certified::Save() const {
  SavedState saved = evidence_.Save();
  saved.reals["player_scores"] = scores_.players;
  saved.reals["arm_scores"] = scores_.arms;
  return saved;
}

Algorithm Certified::Entry(Algorithm algorithm) {
  algorithm.takes.insert(
      algorithm.takes.end(),
      {"tolerance", "batch_growth", "noise_sd_auto", "seat_everyone"});
  algorithm.takes_events = true;
  algorithm.remembers_claims = true;
  algorithm.saves = {{"player_scores", SavedShape::kRealByPair},
                     {"arm_scores", SavedShape::kRealByPairIfTwoSided}};
  algorithm.saved_state_fits = Evidence::CanRestore;
  return algorithm;
}

REGISTER_ALGORITHM(Certified::Entry({.name = "certified",
                                     .number = 6,
                                     .takes = {"stay_close"},
                                     .make = MakeStrategy<Certified>}));

}  // namespace stablemate
