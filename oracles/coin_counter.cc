#include "oracles/coin_counter.h"

#include <algorithm>
#include <array>
#include <cmath>

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "oracles/coin_counter.cc"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace stablemate::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Unsigned = hn::CappedTag<uint64_t, 8>;
using Signed = hn::RebindToSigned<Unsigned>;

// -1 in each lane whose state gives a success. A state is Mix()'s input plus
// kTapeStep.
HWY_INLINE hn::Vec<Signed> Flip(hn::Vec<Unsigned> z,
                                hn::Vec<Signed> threshold) {
  z = hn::Xor(z, hn::ShiftRight<30>(z)) * hn::Set(Unsigned(), kMixFirst);
  z = hn::Xor(z, hn::ShiftRight<27>(z)) * hn::Set(Unsigned(), kMixSecond);
  z = hn::ShiftRight<11>(hn::Xor(z, hn::ShiftRight<31>(z)));
  return hn::BroadcastSignBit(hn::BitCast(Signed(), z) - threshold);
}

// A lane for each pair, where all have the same number of trials. The arrays
// have room for whole vectors, and what the spare lanes hold does not matter.
void CountAcrossPairs(const uint64_t* states, const int64_t* thresholds,
                      size_t entries, int64_t trials, int64_t* successes) {
  for (size_t first = 0; first < entries; first += hn::Lanes(Unsigned())) {
    auto state = hn::LoadU(Unsigned(), states + first);
    const auto threshold = hn::LoadU(Signed(), thresholds + first);
    auto count = hn::Zero(Signed());
    for (int64_t trial = 0; trial < trials; ++trial) {
      count -= Flip(state, threshold);
      state += hn::Set(Unsigned(), kTapeStep);
    }
    hn::StoreU(count, Signed(), successes + first);
  }
}

// A lane for each trial of one pair.
int64_t CountAlongTape(uint64_t first_state, int64_t threshold,
                       int64_t trials) {
  const auto lanes = static_cast<int64_t>(hn::Lanes(Unsigned()));
  auto state = hn::Set(Unsigned(), first_state) +
               hn::Iota(Unsigned(), 0) * hn::Set(Unsigned(), kTapeStep);
  auto count = hn::Zero(Signed());
  for (; trials >= lanes; trials -= lanes) {
    count -= Flip(state, hn::Set(Signed(), threshold));
    state += hn::Set(Unsigned(), lanes * kTapeStep);
  }
  count -= hn::IfThenElseZero(hn::FirstN(Signed(), trials),
                              Flip(state, hn::Set(Signed(), threshold)));
  return hn::GetLane(hn::SumOfLanes(Signed(), count));
}

}  // namespace stablemate::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stablemate {

namespace {

HWY_EXPORT(CountAcrossPairs);
HWY_EXPORT(CountAlongTape);

Tally TallyOf(int64_t trials, int64_t successes) {
  return {trials, static_cast<double>(successes),
          static_cast<double>(successes)};
}

}  // namespace

void CoinCounter::AddPair(const Tape& tape, double chance) {
  // u < chance exactly when u's 53 bits are below this.
  coins_.push_back(
      {tape.key() + kTapeStep,
       static_cast<int64_t>(std::ceil(std::clamp(chance, 0.0, 1.0) * 0x1p53))});
}

void CoinCounter::Count(const Batch& batch, std::span<const int64_t> asked,
                        std::vector<Tally>& tallies) const {
  constexpr size_t kEntriesAtOnce =
      256;  // A multiple of every vector's length.
  alignas(64) std::array<uint64_t, kEntriesAtOnce> states;
  alignas(64) std::array<int64_t, kEntriesAtOnce> thresholds;
  alignas(64) std::array<int64_t, kEntriesAtOnce> successes;
  tallies.resize(batch.pairs.size());
  const bool even = std::equal(batch.counts.begin() + 1, batch.counts.end(),
                               batch.counts.begin());
  for (size_t first = 0; first < batch.pairs.size(); first += kEntriesAtOnce) {
    const size_t entries = std::min(kEntriesAtOnce, batch.pairs.size() - first);
    const PairId* pairs = &batch.pairs[first];
    Tally* out = &tallies[first];
    for (size_t i = 0; i < entries; ++i) {
      states[i] = coins_[pairs[i]].key + asked[pairs[i]] * kTapeStep;
      thresholds[i] = coins_[pairs[i]].threshold;
    }
    if (even) {
      const int64_t trials = batch.trials(0);
      HWY_DYNAMIC_DISPATCH(CountAcrossPairs)
      (states.data(), thresholds.data(), entries, trials, successes.data());
      for (size_t i = 0; i < entries; ++i)
        out[i] = TallyOf(trials, successes[i]);
    } else {
      for (size_t i = 0; i < entries; ++i) {
        const int64_t trials = batch.trials(first + i);
        out[i] = TallyOf(trials, HWY_DYNAMIC_DISPATCH(CountAlongTape)(
                                     states[i], thresholds[i], trials));
      }
    }
  }
}

}  // namespace stablemate
#endif
