// A CoinCounter counts the successes among a batch's Bernoulli trials, without
// storing each reward. Simulations use it for speed.
//
// It reads the same tape as BernoulliSource, with the widest vector
// instructions that the processor has, chosen at run time.

#ifndef ORACLES_COIN_COUNTER_H_
#define ORACLES_COIN_COUNTER_H_

#include <cstdint>
#include <span>
#include <vector>

#include "engine/base/batch.h"
#include "oracles/tape.h"

namespace stablemate {

struct Coin {
  uint64_t key;
  int64_t threshold;  // A success is a 53-bit number below it.
};

class CoinCounter {
 public:
  // Pairs are numbered in the order in which they are added.
  void AddPair(const Tape& tape, double chance);

  // Writes one tally for each pair of the batch. Here and in Add(), asked[pair]
  // is the number of the pair's next trial.
  void Count(const Batch& batch, std::span<const int64_t> asked,
             std::vector<Tally>& tallies) const;
  // Draws `trials` of each of `pairs`, and adds them to `totals` and `asked`.
  void Add(std::span<const PairId> pairs, int64_t trials,
           std::span<int64_t> asked, std::span<Tally> totals) const;

 private:
  std::vector<Coin> coins_;
};

}  // namespace stablemate

#endif  // ORACLES_COIN_COUNTER_H_
