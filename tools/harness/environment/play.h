// Plays a built-in learner on a problem up to a horizon.

#ifndef TOOLS_HARNESS_ENVIRONMENT_PLAY_H_
#define TOOLS_HARNESS_ENVIRONMENT_PLAY_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "engine/learner/learner.h"
#include "tools/harness/environment/contender.h"
#include "tools/harness/environment/scorecard.h"

namespace stablemate {

// A baseline's rounds and batches are its matchings.
struct Played {
  Score score;
  int64_t rounds = 0;
  int64_t batches = 0;
};

// The contender's settings, with the problem's scale and sides. An algorithm
// that needs the least gap between two means is told it.
Settings SettingsOn(const Problem& problem, const Contender& contender);

// What the learner's answer rests on, if it has a tolerance to be judged by.
std::vector<Claim> ReasonsOf(const Learner& learner);

// Whether the answer is the player-optimal one or, with a tolerance, rests on
// `reasons` that all hold within that.
bool KeepsItsPromise(const Problem& problem, const Matching& answer,
                     double tolerance, const std::vector<Claim>& reasons);

// InvalidArgument if the contender cannot play the problem.
absl::Status CheckCanPlay(const Problem& problem, const Contender& contender);

// A pure function of its arguments, unless `is_wanted`, which it asks now and
// then, turns false: that gives Cancelled. `checkpoints` are from
// CheckpointsUpTo().
absl::StatusOr<Played> Play(
    const std::shared_ptr<const Problem>& problem, const Contender& contender,
    uint64_t seed, const std::vector<int64_t>& checkpoints,
    absl::FunctionRef<bool()> is_wanted = [] { return true; });

}  // namespace stablemate

#endif  // TOOLS_HARNESS_ENVIRONMENT_PLAY_H_
