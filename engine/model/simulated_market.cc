#include "engine/model/simulated_market.h"

#include <algorithm>
#include <cmath>

namespace stablemate {

SimulatedMarket::SimulatedMarket(Beliefs& beliefs, uint64_t seed)
    : beliefs_(beliefs), random_(beliefs.view().settings.study_seed + 1, seed) {
  // Successive draws share much, so some are skipped.
  for (int skipped = 0; skipped < 8; ++skipped) beliefs.Draw();
  means_ = beliefs.Draw();
  if (!beliefs.view().settings.scale.bounded()) return;
  // Reflected into the range. Cutting them off would make ties at its ends.
  for (const Side side : kBothSides) {
    for (double& mean : means_.of(side))
      mean = std::abs(std::remainder(mean, 2));
  }
}

Tallies SimulatedMarket::Answer(const Batch& batch) {
  Tallies tallies;
  for (const Side side : beliefs_.view().sides()) {
    for (size_t entry = 0; entry < batch.pairs.size(); ++entry)
      tallies.of(side).push_back(
          Rewards(side, batch.pairs[entry], batch.trials(entry)));
  }
  return tallies;
}

double SimulatedMarket::CountHits(int64_t trials, double chance) {
  if (chance > 0.5)
    return static_cast<double>(trials) - CountHits(trials, 1 - chance);
  const auto count = static_cast<double>(trials);
  if (count * chance > 20) {
    const double hits =
        count * chance +
        std::sqrt(count * chance * (1 - chance)) * random_.Normal();
    return std::clamp(std::round(hits), 0.0, count);
  }
  // The waits between hits are geometric.
  const double log_miss = std::log1p(-chance);
  double hits = -1;
  for (double used = 0; used <= count; ++hits)
    used += std::ceil(std::log(random_.Uniform()) / log_miss);
  return hits;
}

Tally SimulatedMarket::Rewards(Side side, PairId pair, int64_t trials) {
  const double mean = means_.of(side)[pair];
  const Belief& belief = beliefs_.Of(side, pair);
  const auto count = static_cast<double>(trials);
  const RewardScale& scale = beliefs_.view().settings.scale;
  if (!scale.bounded()) {
    // A stated sd is a bound, which the model's noise must not pass.
    const double noise =
        scale.noise_sd ? std::min(belief.noise, 0.25) : belief.noise;
    return {trials, count * mean + std::sqrt(count * noise) * random_.Normal(),
            trials > 1 ? noise * random_.ChiSquared(count - 1) : 0};
  }
  const double width = beliefs_.WidthOfRewards(side);
  const double low = mean * (1 - width);
  const double high = low + width;
  const double highs = CountHits(trials, mean);
  return {trials, (count - highs) * low + highs * high,
          (count - highs) * low * low + highs * high * high};
}

}  // namespace stablemate
