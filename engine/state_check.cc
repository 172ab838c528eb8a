#include "engine/state_check.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "absl/strings/str_cat.h"
#include "engine/cover.h"

namespace stablemate {
namespace {

bool IsPair(const Market& market, PairId pair) {
  return pair >= 0 && pair < market.num_pairs() && market.has_seat(pair);
}

bool ArePairs(const Market& market, const std::vector<PairId>& pairs) {
  return std::ranges::adjacent_find(pairs, std::greater_equal()) ==
             pairs.end() &&
         std::ranges::all_of(pairs,
                             [&](PairId pair) { return IsPair(market, pair); });
}

bool TalliesFit(const StudyView& view, const Tallies& tallies, size_t size) {
  const auto sound = [](const Tally& tally) {
    return tally.count >= 0 && std::isfinite(tally.sum + tally.squares);
  };
  return tallies.players.size() == size &&
         tallies.arms.size() == (view.settings.two_sided ? size : 0) &&
         std::ranges::all_of(tallies.players, sound) &&
         std::ranges::all_of(tallies.arms, sound);
}

bool CountsFit(const LearnerState& state) {
  const Progress& progress = state.progress;
  return std::min({progress.matchings, progress.rounds, progress.batches,
                   progress.rewards, progress.missing_rewards,
                   state.stage.rounds, std::ranges::min(state.asked)}) >= 0;
}

bool StageFits(const StudyView& view) {
  const Stage& stage = view.state.stage;
  const auto batch_fits = [&](const Batch& batch) {
    return !batch.pairs.empty() && ArePairs(view.market, batch.pairs) &&
           std::ranges::includes(stage.pairs, batch.pairs) &&
           batch.counts.size() == batch.pairs.size() &&
           std::ranges::min(batch.counts) > 0 && batch.repeats > 0 &&
           batch.cover_size ==
               CoverSize(view.market, batch.pairs, batch.counts);
  };
  return ArePairs(view.market, stage.pairs) &&
         std::ranges::all_of(stage.batches, batch_fits) &&
         (stage.tallies == Tallies{} ||
          TalliesFit(view, stage.tallies, stage.pairs.size())) &&
         (view.state.progress.status != StudyStatus::kRunning ||
          !stage.batches.empty());
}

bool StrategyFits(const StudyView& view) {
  const Market& market = view.market;
  const StrategyState& strategy = view.state.strategy;
  const auto scores_fit = [&](const std::vector<double>& scores) {
    return (scores.empty() || std::ssize(scores) == market.num_pairs()) &&
           std::ranges::none_of(scores,
                                [](double score) { return std::isnan(score); });
  };
  const auto account_fits = [&](const Account& account) {
    const Claim& claim = account.claim;
    return IsPair(market, claim.better) && IsPair(market, claim.worse) &&
           (claim.side == Side::kPlayers || view.settings.two_sided) &&
           account.principal >= 0 && account.wealth >= 0 && account.wealth <= 1;
  };
  double money = strategy.reserve;
  for (const Account& account : strategy.accounts) money += account.principal;
  // Without its scores, `certified` would start again with all of delta.
  const bool lost_scores = view.settings.algorithm == Algorithm::kCertified &&
                           strategy.player_scores.empty();
  return !lost_scores && ArePairs(market, strategy.eliminated) &&
         (strategy.next_checks.empty() ||
          std::ssize(strategy.next_checks) == market.num_players()) &&
         scores_fit(strategy.player_scores) &&
         scores_fit(strategy.arm_scores) &&
         strategy.arm_scores.size() ==
             (view.settings.two_sided ? strategy.player_scores.size() : 0) &&
         std::ranges::all_of(strategy.accounts, account_fits) &&
         strategy.reserve >= 0 && money <= view.settings.delta;
}

absl::Status Misfit(const char* part) {
  return absl::DataLossError(
      absl::StrCat("the stored ", part, " cannot belong to this study"));
}

}  // namespace

absl::Status CheckState(const StudyView& view) {
  const size_t pairs = view.market.num_pairs();
  if (!TalliesFit(view, view.state.tallies, pairs) ||
      view.state.asked.size() != pairs)
    return Misfit("tallies");
  if (!CountsFit(view.state)) return Misfit("counts");
  if (!ArePairs(view.market, view.state.owed) || !StageFits(view))
    return Misfit("batch");
  if (!StrategyFits(view)) return Misfit("algorithm state");
  return absl::OkStatus();
}

}  // namespace stablemate
