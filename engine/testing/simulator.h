// Functions that simulate rewards, and run a learner on them, for tests.
//
//   const RewardFunction rewards = NoisyRewards(truth, settings.scale, seed);
//   const std::unique_ptr<Learner> learner = Learn(truth, settings, rewards);

#ifndef ENGINE_TESTING_SIMULATOR_H_
#define ENGINE_TESTING_SIMULATOR_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "engine/learner/learner.h"
#include "engine/testing/random_market.h"

namespace stablemate {

// One side's reward, in the user's units, from a pair's trial. A trial is
// missing if either side has none.
using RewardFunction =
    std::function<std::optional<double>(Side, PairId, int64_t trial)>;

// A pure function of the seed, side, pair and trial: Bernoulli between the ends
// of a bounded scale, else Gaussian. The means of `truth` are on the learners'
// scale, so the rewards' means are scale.ToUser() of them.
RewardFunction NoisyRewards(TrueMarket truth, RewardScale scale, uint64_t seed);

// Every reward is its mean.
RewardFunction ExactRewards(TrueMarket truth);

// The answer to the open batch, which must exist. The slot of a missing reward
// holds NaN.
Rewards AnswerBatch(const Learner& learner, const RewardFunction& rewards);

// Answers batches until the learner stops or refuses one.
absl::Status RunToEnd(Learner& learner, const RewardFunction& rewards);

// A new learner, run to its end. Aborts if it refuses the settings or a batch.
std::unique_ptr<Learner> Learn(const TrueMarket& truth,
                               const Settings& settings,
                               const RewardFunction& rewards);

// The standard deviation of a pair's rewards, in the user's units.
using NoiseFunction = std::function<double(PairId)>;

// Like Learn(), but draws each batch's tallies whole, so long runs are quick.
// The means of `truth` are in the user's units. Rewards are Gaussian if there
// is `noise`, and else 0 or 1.
std::unique_ptr<Learner> LearnQuickly(const TrueMarket& truth,
                                      const Settings& settings, uint64_t seed,
                                      const NoiseFunction& noise = nullptr,
                                      HistorySet history = {});

}  // namespace stablemate

#endif  // ENGINE_TESTING_SIMULATOR_H_
