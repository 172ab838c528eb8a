// Counts a batch's Bernoulli successes without writing the rewards out.
//
// It reads the same tape as BernoulliSource, with the widest vector
// instructions that the processor has, chosen at run time.

#ifndef ORACLES_COIN_COUNTER_H_
#define ORACLES_COIN_COUNTER_H_

#include <cstdint>
#include <span>
#include <vector>

#include "engine/batch.h"
#include "oracles/tape.h"

namespace stablemate {

class CoinCounter {
 public:
  // Pairs are numbered in the order in which they are added.
  void AddPair(const Tape& tape, double chance);

  // Writes a tally of 0s and 1s for each entry of the batch. `asked` is by
  // pair: the number of its first trial.
  void Count(const Batch& batch, std::span<const int64_t> asked,
             std::vector<Tally>& tallies) const;

 private:
  struct Coin {
    uint64_t key;
    int64_t threshold;  // A success is a 53-bit number below it.
  };

  std::vector<Coin> coins_;
};

}  // namespace stablemate

#endif  // ORACLES_COIN_COUNTER_H_
