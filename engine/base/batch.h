// The plain data that passes between a learner and its source of rewards: a
// Batch of trials to carry out, their Rewards, and the Tally that sums them up.
// A trial is one meeting of a player and an arm.

#ifndef ENGINE_BASE_BATCH_H_
#define ENGINE_BASE_BATCH_H_

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "engine/base/ids.h"

namespace stablemate {

// The trials that a learner asks for together. pairs[i] is to be tried
// counts[i] * repeats times. MinimumCover() arranges one repeat as matchings. A
// simulator does not need matchings, and can draw each pair's rewards directly.
struct Batch {
  std::vector<PairId> pairs;  // Distinct and ascending.
  std::vector<int32_t> counts;
  int64_t repeats = 1;
  int64_t cover_size = 0;  // CoverSize() of the pairs and counts.

  int64_t trials(size_t entry) const { return counts[entry] * repeats; }
  int64_t total_trials() const {
    return std::accumulate(counts.begin(), counts.end(), int64_t{0}) * repeats;
  }
  int64_t matchings() const { return cover_size * repeats; }

  // Sets `pairs` and `counts` from a list of counts that is indexed by PairId.
  void SetCounts(const std::vector<int32_t>& by_pair) {
    pairs.clear();
    counts.clear();
    for (PairId pair = 0; const int32_t count : by_pair) {
      if (count > 0) pairs.push_back(pair);
      if (count > 0) counts.push_back(count);
      ++pair;
    }
  }

  bool operator==(const Batch&) const = default;
};

// The rewards of a whole batch, in the user's units: first every trial of
// pairs[0] in order, then those of pairs[1], and so on.
struct Rewards {
  std::vector<double> players;
  std::vector<double> arms;   // Empty unless the study is two-sided.
  std::vector<bool> missing;  // Empty, or true where a trial gave no reward.
};

// The sufficient statistics of some rewards, on the learner's scale (see
// RewardScale). A learner keeps these, and not the rewards themselves.
struct Tally {
  int64_t count = 0;
  double sum = 0;
  // For bounded rewards, the sum of their squares. For unbounded rewards, the
  // sum of the squared distances from their mean: these may be so far from 0
  // that rounding errors in plain squares would hide their spread.
  double squares = 0;

  double mean() const { return sum / static_cast<double>(count); }

  void Add(const Tally& other, bool bounded) {
    if (!bounded && count > 0 && other.count > 0) {
      const double shift = other.mean() - mean();
      squares += shift * shift * static_cast<double>(count) *
                 static_cast<double>(other.count) /
                 static_cast<double>(count + other.count);
    }
    count += other.count;
    sum += other.sum;
    squares += other.squares;
  }
  void Add(double reward, bool bounded) {
    Add({1, reward, bounded ? reward * reward : 0}, bounded);
  }
  bool operator==(const Tally&) const = default;
};

// A list for each side of the market, indexed alike.
template <typename T>
struct BySide {
  std::vector<T> players;
  std::vector<T> arms;  // Empty unless the study is two-sided.

  std::vector<T>& of(Side side) {
    return side == Side::kPlayers ? players : arms;
  }
  const std::vector<T>& of(Side side) const {
    return side == Side::kPlayers ? players : arms;
  }

  bool operator==(const BySide&) const = default;
};
using Tallies = BySide<Tally>;

inline Tallies EmptyTallies(size_t size, bool two_sided) {
  return {std::vector<Tally>(size), std::vector<Tally>(two_sided ? size : 0)};
}

// A Tally for each of some pairs.
struct PairTallies {
  std::vector<PairId> pairs;  // Distinct and ascending.
  Tallies tallies;            // Indexed like `pairs`.

  int64_t count() const {
    int64_t total = 0;
    for (const Tally& tally : tallies.players) total += tally.count;
    return total;
  }
  // Adds these tallies to `totals`, which is indexed by PairId.
  void AddTo(Tallies& totals, bool bounded) const {
    for (const Side side : {Side::kPlayers, Side::kArms}) {
      for (size_t entry = 0; entry < tallies.of(side).size(); ++entry)
        totals.of(side)[pairs[entry]].Add(tallies.of(side)[entry], bounded);
    }
  }
  bool operator==(const PairTallies&) const = default;
};

// A forecast of how many more trials a pair needs.
struct PairDemand {
  PairId pair = kNoPair;
  float trials = 0;  // Positive.
};

}  // namespace stablemate

#endif  // ENGINE_BASE_BATCH_H_
