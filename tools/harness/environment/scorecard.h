// A Scorecard judges the matchings of one run against the true means. It is the
// only place where the benchmark's measures are worked out. Not thread-safe.

#ifndef TOOLS_HARNESS_ENVIRONMENT_SCORECARD_H_
#define TOOLS_HARNESS_ENVIRONMENT_SCORECARD_H_

#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "tools/harness/environment/problem.h"

namespace stablemate {

// proto/stablemate/v1/environment.proto says what the fields of these two mean.
struct Measures {
  int64_t round = 0;
  double regret = 0;
  double pessimal_regret = 0;
  double total_regret = 0;
  int64_t unstable_rounds = 0;
  int64_t rounds_not_optimal = 0;
  double envy = 0;
  double share_right = 0;

  bool operator==(const Measures&) const = default;
};

struct Score {
  std::vector<Measures> checkpoints;
  Matching answer;
  bool correct = false;
  bool stopped = false;
  int64_t matchings = 0;
  int64_t rewards = 0;

  bool operator==(const Score&) const = default;
};

// Checkpoint `index`, in matchings: 10^(1 + index / 10), rounded.
int64_t Checkpoint(int index);

// Ascending rounds that end with `horizon`: the `wanted` ones, or without any,
// each Checkpoint(). InvalidArgument for a bad horizon, or a round outside it.
absl::StatusOr<std::vector<int64_t>> CheckpointsUpTo(
    int64_t horizon, std::vector<int64_t> wanted = {});

class Scorecard {
 public:
  // `problem` must outlive this. `checkpoints` are from CheckpointsUpTo().
  Scorecard(const Problem& problem, std::vector<int64_t> checkpoints);

  int64_t rounds_left() const { return checkpoints_.back() - rounds_; }

  // Counts `rounds`, at most those left, of one matching. A checkpoint is
  // measured only when the round after it comes, so that `guess` can have
  // learned from every reward up to it.
  void Record(const Matching& matching, int64_t rounds,
              absl::FunctionRef<Matching()> guess);

  // Keeps `answer` for the rounds that are left. It is the last call.
  Score Finish(const Matching& answer);

 private:
  bool IsStable(const Matching& matching) const;
  double ValueOf(PairId pair) const;
  Measures Measure(const Matching& guess) const;

  const Problem& problem_;
  std::vector<int64_t> checkpoints_;
  std::vector<Measures> measured_;
  std::vector<int64_t> meetings_;  // By pair.
  int64_t rounds_ = 0;
  int64_t unstable_rounds_ = 0;
  int64_t rounds_not_optimal_ = 0;
  // The last matching that was not optimal. Learners often repeat one.
  Matching judged_;
  bool judged_stable_ = false;
};

}  // namespace stablemate

#endif  // TOOLS_HARNESS_ENVIRONMENT_SCORECARD_H_
