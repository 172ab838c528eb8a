#include "tools/harness/environment/episode.h"

#include <algorithm>
#include <span>

#include "engine/market/stable_matching.h"

namespace stablemate {

Episode::Episode(std::shared_ptr<const Problem> problem, uint64_t seed,
                 const std::vector<int64_t>& checkpoints)
    : problem_(std::move(problem)),
      oracle_(problem_->Oracle(seed)),
      scorecard_(*problem_, checkpoints),
      experience_{
          .market = *problem_->market,
          .bounded = problem_->scale.bounded(),
          .horizon = checkpoints.back(),
          .players = Averages(problem_->market->num_pairs()),
          .arms = Averages(static_cast<int>(problem_->values.arms.size())),
          .last = Matching(problem_->market->num_players(), kNoPair)},
      taken_(problem_->market->num_arms()) {
  rewards_.players.resize(experience_.last.size());
  if (problem_->two_sided()) rewards_.arms = rewards_.players;
}

void Episode::TurnAwayTheLeastLiked(Matching& proposals) {
  const Market& market = experience_.market;
  std::ranges::fill(taken_, 0);
  bool crowded = false;
  for (const PairId pair : proposals) {
    if (pair == kNoPair) continue;
    const ArmId arm = market.arm_of(pair);
    crowded |= ++taken_[arm] > market.capacity(arm);
  }
  if (!crowded) return;
  std::vector<PairId> least_liked_first = proposals;
  std::erase(least_liked_first, kNoPair);
  std::ranges::sort(least_liked_first,
                    [&, truth = problem_->truth()](PairId a, PairId b) {
                      return market.arm_of(a) != market.arm_of(b)
                                 ? market.arm_of(a) < market.arm_of(b)
                                 : truth.ArmPrefers(b, a);
                    });
  for (const PairId pair : least_liked_first) {
    if (const ArmId arm = market.arm_of(pair);
        taken_[arm]-- > market.capacity(arm))
      proposals[market.player_of(pair)] = kNoPair;
  }
}

void Episode::Play(const Matching& proposals) {
  Matching& matching = experience_.last = proposals;
  TurnAwayTheLeastLiked(matching);
  scorecard_.Record(matching, 1, [this] { return Guess(); });
  const RewardScale& scale = problem_->scale;
  // The scale gives unbounded noise an sd of 1/2.
  const double stretch = scale.bounded() ? 1 : 2;
  const bool two_sided = problem_->two_sided();
  for (size_t player = 0; player < matching.size(); ++player) {
    const std::span reward(&rewards_.players[player], 1);
    const auto arm_reward =
        two_sided ? std::span(&rewards_.arms[player], 1) : std::span<double>();
    const PairId pair = matching[player];
    if (pair == kNoPair) {
      reward[0] = 0;
      if (two_sided) arm_reward[0] = 0;
      continue;
    }
    oracle_.source().Draw(problem_->source_pairs[pair],
                          experience_.players.counts[pair], reward, arm_reward);
    experience_.players.Add(pair, stretch * scale.FromUser(reward[0]));
    if (two_sided)
      experience_.arms.Add(pair, stretch * scale.FromUser(arm_reward[0]));
  }
  ++experience_.round;
}

Matching Episode::Guess() const {
  if (guess_) return *guess_;
  return DeferredAcceptance({experience_.market, experience_.players.Scores(),
                             experience_.arms.Scores()},
                            Side::kPlayers);
}

}  // namespace stablemate
