#include "tools/harness/experiment/lower_bound.h"

#include <algorithm>
#include <cmath>

namespace stablemate {
namespace {

double Entropy(double p) {
  return p <= 0 || p >= 1 ? 0 : -p * std::log(p) - (1 - p) * std::log1p(-p);
}

// The maximum is the capacity of a binary channel, which has a closed form.
double BestNatsPerMatching(double a, double b) {
  const double z = 1 / (1 + std::exp((Entropy(a) - Entropy(b)) / (a - b)));
  const double w = (z - b) / (a - b);
  return Entropy(z) - w * Entropy(a) - (1 - w) * Entropy(b);
}

}  // namespace

double MatchingsLowerBound(const Market& market, std::span<const double> means,
                           const Matching& optimal, double delta) {
  const double nats =
      std::max(0.0, 1 - 2 * delta) * std::log((1 - delta) / delta);
  double bound = 0;
  for (ArmId arm = 0; arm < market.num_arms(); ++arm) {
    int free_seats = market.capacity(arm);
    for (const PairId pair : market.pairs_of_arm(arm)) {
      if (free_seats == 0) break;
      const PairId held = optimal[market.player_of(pair)];
      if (held == pair) {
        --free_seats;
      } else {
        bound = std::max(bound,
                         nats / BestNatsPerMatching(means[held], means[pair]));
      }
    }
  }
  return bound;
}

}  // namespace stablemate
