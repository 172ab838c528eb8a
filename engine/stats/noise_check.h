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

// Whether the rewards of a pair, and those of `other` that it is compared with,
// are much likelier with Gaussian noise of the stated sd than of twice that. It
// takes at least three of its own, and more for a small delta.
bool SupportsNoiseSd(const Tally& tally, const Tally& other, double delta);

// Whether either pair of the claim fails that test.
inline bool LacksRepeats(const StudyView& view, const Claim& claim) {
  const Tally& better = view.state.tallies.of(claim.side)[claim.better];
  const Tally& worse = view.state.tallies.of(claim.side)[claim.worse];
  return !SupportsNoiseSd(better, worse, view.settings.delta) ||
         !SupportsNoiseSd(worse, better, view.settings.delta);
}

// Whether the rewards of any of `pairs` contradict the study's noise sd. If the
// sd is right, the chance of a false alarm in a whole study is at most 0.5%.
bool ContradictNoiseSd(const StudyView& view, std::span<const PairId> pairs);

// The same test of every pair, with its result in the user's terms.
std::optional<NoiseConflict> FindNoiseConflict(const StudyView& view);

}  // namespace stablemate

#endif  // ENGINE_STATS_NOISE_CHECK_H_
