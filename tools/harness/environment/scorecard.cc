#include "tools/harness/environment/scorecard.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/base/status_macros.h"
#include "engine/model/envy.h"

namespace stablemate {

int64_t Checkpoint(int index) {
  return std::llround(std::pow(10.0, 1 + index / 10.0));
}

absl::StatusOr<std::vector<int64_t>> CheckpointsUpTo(
    int64_t horizon, std::vector<int64_t> wanted) {
  constexpr int64_t kLongestHorizon = 1'000'000'000;
  constexpr size_t kMostCheckpoints = 1000;
  if (horizon < 1 || horizon > kLongestHorizon) {
    return Invalid(
        Message("invalid_horizon",
                "the horizon must be from 1 to {limit} rounds, not {value}",
                kLongestHorizon, horizon));
  }
  if (wanted.size() > kMostCheckpoints)
    return Invalid(Message("too_many_checkpoints",
                           "there can be at most {limit} checkpoints",
                           kMostCheckpoints));
  for (const int64_t round : wanted) {
    if (round < 1 || round > horizon) {
      return Invalid(Message("invalid_checkpoint",
                             "a checkpoint is a round from 1 to the horizon, "
                             "{horizon}, not {value}",
                             horizon, round));
    }
  }
  if (wanted.empty()) {
    for (int index = 0; Checkpoint(index) < horizon; ++index)
      wanted.push_back(Checkpoint(index));
  }
  wanted.push_back(horizon);
  std::ranges::sort(wanted);
  wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());
  return wanted;
}

Scorecard::Scorecard(const Problem& problem, std::vector<int64_t> checkpoints)
    : problem_(problem),
      checkpoints_(std::move(checkpoints)),
      meetings_(problem.market->num_pairs()) {}

void Scorecard::Record(const Matching& matching, int64_t rounds,
                       absl::FunctionRef<Matching()> guess) {
  const bool optimal = matching == problem_.optimal;
  if (!optimal && matching != judged_) {
    judged_ = matching;
    judged_stable_ = IsStable(matching);
  }
  while (rounds > 0) {
    if (rounds_ == checkpoints_[measured_.size()])
      measured_.push_back(Measure(guess()));
    const int64_t part =
        std::min(rounds, checkpoints_[measured_.size()] - rounds_);
    for (const PairId pair : matching) {
      if (pair != kNoPair) meetings_[pair] += part;
    }
    if (!optimal) rounds_not_optimal_ += part;
    if (!optimal && !judged_stable_) unstable_rounds_ += part;
    rounds_ += part;
    rounds -= part;
  }
}

Score Scorecard::Finish(const Matching& answer) {
  Score score{.answer = answer,
              .correct = answer == problem_.optimal,
              .stopped = rounds_left() > 0,
              .matchings = rounds_,
              .rewards = std::reduce(meetings_.begin(), meetings_.end())};
  Record(answer, rounds_left(), [&answer] { return answer; });
  measured_.push_back(Measure(answer));
  score.checkpoints = std::move(measured_);
  return score;
}

// A pair blocks only if its player would gain, so a tie does not.
bool Scorecard::IsStable(const Matching& matching) const {
  const Preferences truth = problem_.truth();
  const std::vector<PairId> holders = WorstHolders(truth, matching);
  for (PlayerId player = 0; const PairId held : matching) {
    for (const PairId pair : truth.market().pairs_of_player(player++)) {
      if ((held == kNoPair || ValueOf(pair) > ValueOf(held)) &&
          WouldTake(truth, holders, pair))
        return false;
    }
  }
  return true;
}

double Scorecard::ValueOf(PairId pair) const {
  return pair == kNoPair ? problem_.unmatched_value
                         : problem_.values.players[pair];
}

Measures Scorecard::Measure(const Matching& guess) const {
  const Market& market = *problem_.market;
  const auto regret = [&](PlayerId player, const Matching& against) {
    const double due = ValueOf(against[player]);
    int64_t idle = rounds_;
    double sum = 0;
    for (const PairId pair : market.pairs_of_player(player)) {
      idle -= meetings_[pair];
      sum += static_cast<double>(meetings_[pair]) * (due - ValueOf(pair));
    }
    return sum + static_cast<double>(idle) * (due - ValueOf(kNoPair));
  };
  Measures measures{.round = rounds_,
                    .regret = -INFINITY,
                    .pessimal_regret = -INFINITY,
                    .unstable_rounds = unstable_rounds_,
                    .rounds_not_optimal = rounds_not_optimal_,
                    .envy = MeanEnvy(problem_.truth(), guess)};
  for (PlayerId player = 0; player < market.num_players(); ++player) {
    const double own = regret(player, problem_.optimal);
    measures.regret = std::max(measures.regret, own);
    measures.total_regret += own;
    measures.pessimal_regret =
        std::max(measures.pessimal_regret, regret(player, problem_.pessimal));
    measures.share_right += guess[player] == problem_.optimal[player];
  }
  measures.share_right /= market.num_players();
  return measures;
}

}  // namespace stablemate
