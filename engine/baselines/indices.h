// The two indices by which the baselines score pairs in a round: an upper
// confidence bound, and a draw from the posterior. Each writes one score for
// each pair. A pair without a reward scores infinity.

#ifndef ENGINE_BASELINES_INDICES_H_
#define ENGINE_BASELINES_INDICES_H_

#include <cmath>
#include <cstdint>
#include <vector>

#include "engine/baselines/experience.h"
#include "engine/model/random.h"

namespace stablemate {

// Scores m + sqrt(c ln t / n) in round t, for a pair whose n rewards have the
// mean m.
struct UpperBound {
  void operator()(const Experience& seen, const Averages& side,
                  std::vector<double>& scores) const {
    const double bonus =
        std::sqrt(c * std::log(static_cast<double>(seen.round)));
    scores.resize(side.means.size());
    for (size_t pair = 0; pair < scores.size(); ++pair)
      scores[pair] = side.means[pair] + bonus * side.widths[pair];
  }

  double c;
};

// A draw from N(m, 1 / n), or for bounded rewards from Beta(1 + wins, 1 +
// losses). A reward of 0.7 is that part of a win, and the rest of a loss.
class PosteriorDraw {
 public:
  explicit PosteriorDraw(uint64_t seed) : random_(seed, /*stream=*/1) {}

  void operator()(const Experience& seen, const Averages& side,
                  std::vector<double>& scores) {
    scores = side.means;
    for (size_t pair = 0; pair < scores.size(); ++pair) {
      const auto count = static_cast<double>(side.counts[pair]);
      if (count == 0) continue;
      scores[pair] =
          seen.bounded ? Beta(1 + side.sums[pair], 1 + count - side.sums[pair])
                       : scores[pair] + side.widths[pair] * random_.Normal();
    }
  }

 private:
  double Beta(double a, double b) {
    const double part = random_.ChiSquared(2 * a);
    return part / (part + random_.ChiSquared(2 * b));
  }

  Random random_;
};

}  // namespace stablemate

#endif  // ENGINE_BASELINES_INDICES_H_
