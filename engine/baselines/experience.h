// Experience is all that a baseline knows: the market, and the rewards that it
// has received.

#ifndef ENGINE_BASELINES_EXPERIENCE_H_
#define ENGINE_BASELINES_EXPERIENCE_H_

#include <cmath>
#include <cstdint>
#include <vector>

#include "engine/market/market.h"

namespace stablemate {

// One side's rewards, by pair. Higher is better. Bounded rewards lie in [0, 1],
// and others have noise of sd 1, as the papers' constants assume.
struct Averages {
  explicit Averages(int pairs)
      : counts(pairs), sums(pairs), means(pairs, INFINITY), widths(pairs) {}

  void Add(PairId pair, double reward) {
    const auto count = static_cast<double>(++counts[pair]);
    means[pair] = (sums[pair] += reward) / count;
    widths[pair] = 1 / std::sqrt(count);
  }

  // The means, with an unsampled pair below all others.
  std::vector<double> Scores() const {
    std::vector<double> scores = means;
    for (double& score : scores) score = std::isinf(score) ? -score : score;
    return scores;
  }

  std::vector<int64_t> counts;
  std::vector<double> sums;
  std::vector<double> means;   // Infinite without a reward.
  std::vector<double> widths;  // 1 / sqrt(count), or 0 without a reward.
};

struct Experience {
  const Market& market;
  bool bounded;
  int64_t horizon;
  Averages players;
  Averages arms;      // Empty unless the market is two-sided.
  Matching last;      // Who met whom in the last round.
  int64_t round = 1;  // The papers' t: the round that comes next.
};

}  // namespace stablemate

#endif  // ENGINE_BASELINES_EXPERIENCE_H_
