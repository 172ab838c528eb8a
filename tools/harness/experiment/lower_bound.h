// A floor under the expected matchings of any learner that is right with
// probability 1 - delta, for Bernoulli rewards.
//
// It must tell each player's partner from each arm that would accept the
// player. By a change of measure, one such comparison takes at least
//
//   kl(delta, 1 - delta) / max over w of [w kl(a, z) + (1 - w) kl(b, z)]
//
// matchings, with z = w a + (1 - w) b. This is the largest of those, so the
// true limit is higher.

#ifndef TOOLS_HARNESS_EXPERIMENT_LOWER_BOUND_H_
#define TOOLS_HARNESS_EXPERIMENT_LOWER_BOUND_H_

#include <span>

#include "engine/market/market.h"

namespace stablemate {

// `optimal` is the player-optimal stable matching under `means`.
double MatchingsLowerBound(const Market& market, std::span<const double> means,
                           const Matching& optimal, double delta);

}  // namespace stablemate

#endif  // TOOLS_HARNESS_EXPERIMENT_LOWER_BOUND_H_
