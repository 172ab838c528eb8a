#include "engine/paper/round_strategy.h"

#include <algorithm>
#include <utility>

#include "engine/market/stable_matching.h"

namespace stablemate {

RoundStrategy::RoundStrategy(const StudyView& view,
                             std::span<const int64_t> next_checks)
    : view_(view),
      radius_(view.num_means(), view.settings.delta),
      next_checks_(next_checks.begin(), next_checks.end()),
      due_(view.market.num_players()),
      active_(view.market.num_pairs()),
      arm_degrees_(view.market.num_arms()),
      loads_(view.market.num_players() + view.market.num_arms()) {
  next_checks_.resize(view.market.num_players(), round() + 1);
  for (PairId pair = 0; pair < view.market.num_pairs(); ++pair)
    SetActive(pair, view.market.has_seat(pair));
}

std::span<const PlayerId> RoundStrategy::DuePlayers() {
  // Without a branch, since who is due cannot be predicted.
  size_t count = 0;
  const int64_t now = round();
  for (PlayerId player = 0; player < std::ssize(due_); ++player) {
    due_[count] = player;
    count += next_checks_[player] <= now;
  }
  for (size_t i = 0; draw_ != nullptr && i < count; ++i) CatchUp(due_[i]);
  return std::span(due_).first(count);
}

void RoundStrategy::CatchUp(PlayerId player) {
  const int64_t rounds = round() - std::exchange(drawn_until_[player], round());
  if (rounds == 0) return;
  size_t count = 0;
  for (const PairId pair : view_.market.pairs_of_player(player)) {
    to_draw_[count] = pair;
    count += active_[pair];
  }
  (*draw_)(std::span(to_draw_).first(count), rounds, *state_);
}

void RoundStrategy::CatchUpAll() {
  for (PlayerId player = 0; draw_ != nullptr && player < std::ssize(due_);
       ++player)
    CatchUp(player);
}

void RoundStrategy::Toggle(PairId pair) {
  const Market& market = view_.market;
  const ArmId arm = market.arm_of(pair);
  const int change = (active_[pair] ^= 1) ? 1 : -1;
  num_active_ += change;
  loads_[market.player_of(pair)] += change;
  const int32_t degree = arm_degrees_[arm] += change;
  loads_[market.num_players() + arm] =
      degree == 0 ? 0 : (degree - 1) / market.capacity(arm) + 1;
  toggled_.push_back(pair);
}

void RoundStrategy::RepairRound() {
  constexpr size_t kMostRepairs = 16;
  std::vector<PairId>& pairs = round_.pairs;
  if (toggled_.size() <= kMostRepairs) {
    for (const PairId pair : toggled_) {
      const auto place = std::ranges::lower_bound(pairs, pair);
      place != pairs.end() && *place == pair ? pairs.erase(place)
                                             : pairs.insert(place, pair);
    }
  } else {
    pairs.clear();
    for (PairId pair = 0; pair < view_.market.num_pairs(); ++pair) {
      if (active_[pair]) pairs.push_back(pair);
    }
  }
  toggled_.clear();
  round_.counts.resize(pairs.size(), 1);
  round_.cover_size = std::ranges::max(loads_);
}

int64_t RoundStrategy::NextRounds() {
  if (!toggled_.empty()) RepairRound();
  if (round_.cover_size > view_.budget_left()) return 0;
  const int64_t rounds = std::clamp<int64_t>(
      std::ranges::min(next_checks_) - round(), 1, view_.batch_trials());
  if (rounds * round_.cover_size <= view_.batch_matchings() &&
      rounds * num_active_ <= view_.batch_trials())
    return rounds;
  return std::max<int64_t>(1,
                           std::min(view_.batch_matchings() / round_.cover_size,
                                    view_.batch_trials() / num_active_));
}

int64_t RoundStrategy::Plan(Batch& batch) {
  round_.repeats = NextRounds();
  batch = round_;
  return batch.repeats;
}

bool RoundStrategy::RunAhead(int64_t matchings, const TrialDrawer& draw,
                             LearnerState& state) {
  const int64_t first_round = round();
  draw_ = &draw;
  state_ = &state;
  drawn_until_.assign(due_.size(), first_round);
  to_draw_.resize(view_.market.num_arms());
  for (Progress& progress = state.progress; !Finished();) {
    const int64_t rounds = NextRounds();
    const int64_t more = rounds * round_.cover_size;
    // A stage that needs several batches is left to the learner.
    if (rounds == 0 || more > std::min(view_.batch_matchings(),
                                       matchings - progress.matchings))
      break;
    progress.matchings += more;
    progress.rounds += rounds;
    progress.batches += 1;
    progress.rewards += rounds * num_active_;
    Observe(round_.pairs);
  }
  CatchUpAll();
  draw_ = nullptr;
  return round() > first_round;
}

Matching RoundStrategy::BestMatching() const {
  const Scores scores = CurrentScores();
  return DeferredAcceptance(
      Preferences(view_.market, scores.players, scores.arms), Side::kPlayers);
}

Certificate RoundStrategy::Explain() const {
  const Scores scores = CurrentScores();
  return FindCertificate(
      Preferences(view_.market, scores.players, scores.arms),
      [this](const Claim& claim) { return Separated(claim) ? 0.0 : 1.0; });
}

}  // namespace stablemate
