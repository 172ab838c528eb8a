// The paper's three measures of a learner that is stopped early.

#ifndef TOOLS_HARNESS_EXPERIMENT_ANYTIME_H_
#define TOOLS_HARNESS_EXPERIMENT_ANYTIME_H_

#include <span>

#include "engine/learner/learner.h"

namespace stablemate {

struct AnytimeMeasures {
  bool optimal_matching = false;
  // Every player's estimated order is the true one down to its true partner.
  bool orders_to_partner = false;
  bool all_orders = false;
};

// `means` are negated if they are costs.
AnytimeMeasures MeasureAnytime(const Learner& learner,
                               std::span<const double> means,
                               const Matching& optimal);

}  // namespace stablemate

#endif  // TOOLS_HARNESS_EXPERIMENT_ANYTIME_H_
