// Checks a stated noise sd against the spread of each pair's rewards.
//
// The guarantee assumes the stated scale, and a guess that is too small voids
// it. So a study stops as soon as one pair contradicts the scale, and
// `certified` relies only on pairs that support it. Both tests can only
// withhold a certificate. docs/guarantee.md bounds their errors.

#ifndef ENGINE_STATS_NOISE_CHECK_H_
#define ENGINE_STATS_NOISE_CHECK_H_

#include <optional>
#include <span>

#include "engine/algorithm/strategy.h"

namespace stablemate {

// Whether a pair's rewards are much more likely under Gaussian noise with the
// stated sd than with twice that sd. The rewards of `other`, the pair that it
// is compared with, count a little too. The pair needs at least three rewards,
// and more if delta is small.
bool SupportsNoiseSd(const Tally& tally, const Tally& other, double delta);

// Whether either pair of the claim fails SupportsNoiseSd().
inline bool LacksRepeats(const StudyView& view, const Claim& claim) {
  const Tally& better = view.state.tallies.of(claim.side)[claim.better];
  const Tally& worse = view.state.tallies.of(claim.side)[claim.worse];
  return !SupportsNoiseSd(better, worse, view.settings.delta) ||
         !SupportsNoiseSd(worse, better, view.settings.delta);
}

// Whether the rewards of any of `pairs` contradict the study's noise sd. If the
// sd is right, the chance of a false alarm in a whole study is at most 0.5%.
bool ContradictNoiseSd(const StudyView& view, std::span<const PairId> pairs);

// Like ContradictNoiseSd(), but tests every pair, and describes the one with
// the largest sd.
std::optional<NoiseConflict> FindNoiseConflict(const StudyView& view);

}  // namespace stablemate

#endif  // ENGINE_STATS_NOISE_CHECK_H_
