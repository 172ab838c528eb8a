#include "oracles/coin_counter.h"

#include <algorithm>
#include <cmath>

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "oracles/coin_counter.cc"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace stablemate::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Operators are not used, since Arm's scalable vectors have none.
using Unsigned = hn::CappedTag<uint64_t, 8>;
using Signed = hn::RebindToSigned<Unsigned>;

// -1 in each lane whose `z`, which is Mix()'s input plus kTapeStep, succeeds.
HWY_INLINE hn::Vec<Signed> Flip(hn::Vec<Unsigned> z,
                                hn::Vec<Signed> threshold) {
  z = hn::Mul(hn::Xor(z, hn::ShiftRight<30>(z)),
              hn::Set(Unsigned(), kMixFirst));
  z = hn::Mul(hn::Xor(z, hn::ShiftRight<27>(z)),
              hn::Set(Unsigned(), kMixSecond));
  z = hn::ShiftRight<11>(hn::Xor(z, hn::ShiftRight<31>(z)));
  return hn::BroadcastSignBit(hn::Sub(hn::BitCast(Signed(), z), threshold));
}

// A lane for each trial of one pair.
HWY_INLINE Tally CountTrials(const Coin& coin, int64_t first, int64_t trials) {
  const auto threshold = hn::Set(Signed(), coin.threshold);
  const auto lanes = static_cast<int64_t>(hn::Lanes(Unsigned()));
  auto state =
      hn::Add(hn::Set(Unsigned(), coin.key + first * kTapeStep),
              hn::Mul(hn::Iota(Unsigned(), 0), hn::Set(Unsigned(), kTapeStep)));
  auto count = hn::Zero(Signed());
  int64_t left = trials;
  for (; left > lanes; left -= lanes) {
    count = hn::Sub(count, Flip(state, threshold));
    state = hn::Add(state, hn::Set(Unsigned(), lanes * kTapeStep));
  }
  count = hn::Sub(count, hn::IfThenElseZero(hn::FirstN(Signed(), left),
                                            Flip(state, threshold)));
  const auto sum =
      static_cast<double>(hn::GetLane(hn::SumOfLanes(Signed(), count)));
  return {trials, sum, sum};
}

void CountBatch(const Coin* coins, const Batch& batch, const int64_t* asked,
                Tally* tallies) {
  for (size_t entry = 0; entry < batch.pairs.size(); ++entry) {
    const PairId pair = batch.pairs[entry];
    tallies[entry] = CountTrials(coins[pair], asked[pair], batch.trials(entry));
  }
}

void AddTrials(const Coin* coins, std::span<const PairId> pairs, int64_t trials,
               int64_t* asked, Tally* totals) {
  for (const PairId pair : pairs) {
    totals[pair].Add(CountTrials(coins[pair], asked[pair], trials),
                     /*bounded=*/true);
    asked[pair] += trials;
  }
}

}  // namespace stablemate::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stablemate {

namespace {

HWY_EXPORT(CountBatch);
HWY_EXPORT(AddTrials);

}  // namespace

void CoinCounter::AddPair(const Tape& tape, double chance) {
  // u < chance exactly when u's 53 bits are below this.
  coins_.push_back(
      {tape.key() + kTapeStep,
       static_cast<int64_t>(std::ceil(std::clamp(chance, 0.0, 1.0) * 0x1p53))});
}

void CoinCounter::Count(const Batch& batch, std::span<const int64_t> asked,
                        std::vector<Tally>& tallies) const {
  tallies.resize(batch.pairs.size());
  const auto count = HWY_DYNAMIC_DISPATCH(CountBatch);
  count(coins_.data(), batch, asked.data(), tallies.data());
}

void CoinCounter::Add(std::span<const PairId> pairs, int64_t trials,
                      std::span<int64_t> asked, std::span<Tally> totals) const {
  const auto add = HWY_DYNAMIC_DISPATCH(AddTrials);
  add(coins_.data(), pairs, trials, asked.data(), totals.data());
}

}  // namespace stablemate
#endif
