// An Episode is one run on a Problem, a round at a time: it draws the rewards
// from the tape and keeps the score. The baselines and the environment's
// callers both play through it. Not thread-safe.

#ifndef TOOLS_HARNESS_ENVIRONMENT_EPISODE_H_
#define TOOLS_HARNESS_ENVIRONMENT_EPISODE_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "engine/baselines/experience.h"
#include "tools/harness/environment/scorecard.h"

namespace stablemate {

class Episode {
 public:
  // `checkpoints` are from CheckpointsUpTo().
  Episode(std::shared_ptr<const Problem> problem, uint64_t seed,
          const std::vector<int64_t>& checkpoints);

  const Problem& problem() const { return *problem_; }
  const Experience& experience() const { return experience_; }
  int64_t rounds_left() const { return scorecard_.rounds_left(); }
  // Of the last round, by player, in the user's units; 0 without an arm.
  const BySide<double>& rewards() const { return rewards_; }

  // Each arm takes its favourites among the pairs that are proposed, as many as
  // it has seats. A matching is taken whole. A round must be left.
  void Play(const Matching& proposals);

  // Until it is given, the guess is deferred acceptance on the averages.
  void SetGuess(Matching guess) { guess_ = std::move(guess); }
  // Makes the guess the answer. It is the last call.
  Score Finish() { return scorecard_.Finish(Guess()); }

 private:
  void TurnAwayTheLeastLiked(Matching& proposals);
  Matching Guess() const;

  std::shared_ptr<const Problem> problem_;
  TableOracle oracle_;
  Scorecard scorecard_;
  Experience experience_;
  BySide<double> rewards_;
  std::optional<Matching> guess_;
  std::vector<int> taken_;  // By arm. Kept to save allocating it each round.
};

}  // namespace stablemate

#endif  // TOOLS_HARNESS_ENVIRONMENT_EPISODE_H_
