// Markets, batches and reports for tests of the protocol.

#ifndef TESTS_SUPPORT_TRIALS_H_
#define TESTS_SUPPORT_TRIALS_H_

#include <compare>
#include <cstdint>
#include <functional>
#include <ostream>
#include <vector>

#include "stablemate/v1/market.pb.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

// Players p0, p1, ... and arms a0, a1, ...; every arm ranks them in that order.
v1::Market CompleteMarket(int players, int arms, int capacity = 1);

struct Trial {
  int player;
  int arm;
  int64_t number;

  auto operator<=>(const Trial&) const = default;
};

std::ostream& operator<<(std::ostream& stream, const Trial& trial);

// Sorted.
std::vector<Trial> TrialsOf(const v1::Batch& batch);

// Trials `first` to `first + count - 1` of every pair of a complete market.
std::vector<Trial> AllTrials(int players, int arms, int64_t first,
                             int64_t count);

// Fails the test if a matching has a player twice or an arm over `capacity`.
void ExpectRealisable(const v1::Batch& batch, int capacity = 1);

using RewardRule = std::function<double(const Trial&)>;

// Without noise, for `arms` arms: player p likes arm p + `shift` best, then the
// next, and so on round.
RewardRule Rotation(int arms, int shift = 0);

v1::Report Answer(const v1::Batch& batch, const RewardRule& reward);

// A report of one reward.
v1::Report Answer(int64_t batch_id, const Trial& trial, double reward);

}  // namespace stablemate

#endif  // TESTS_SUPPORT_TRIALS_H_
