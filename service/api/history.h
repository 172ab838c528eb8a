// Functions on a v1::History, which holds rewards that a user had before a
// study asked for them.

#ifndef SERVICE_API_HISTORY_H_
#define SERVICE_API_HISTORY_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/algorithm/learner_state.h"
#include "engine/algorithm/settings.h"
#include "engine/base/message.h"
#include "engine/market/market.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

inline constexpr int64_t kMaxHistoryRewards = 20'000'000;

// Checks a history against a study, and sums it into tallies. The result does
// not depend on the order of the rewards, not even by rounding. Returns
// InvalidArgument for a bad name, a pair that the market never had, or a reward
// that the settings do not allow.
absl::StatusOr<HistorySet> ToHistorySet(const v1::History& history,
                                        const Market& market,
                                        const Settings& settings);

// An estimate of the most memory that the set takes.
inline int64_t HistoryBytes(const HistorySet& set) {
  return std::ssize(set.rewards.pairs) * 52;
}

// Whether two histories start with nearly the same rewards for each pair, in
// too many places for that to be chance. This detects a file that is a longer
// copy of an earlier file.
bool BeginAlike(const v1::History& a, const v1::History& b);

// A message for each reward of `before` that `after` lacks, up to a limit.
std::vector<Message> DescribeLosses(const v1::History& before,
                                    const v1::History& after);

// Cuts a history into parts that each fit one message, with its name in each.
class HistoryParts {
 public:
  explicit HistoryParts(v1::History whole = {}) : whole_(std::move(whole)) {}

  // False, with `part` untouched, if none is left.
  bool Next(v1::History& part);

 private:
  v1::History whole_;
  int entry_ = 0;
  int reward_ = 0;  // Within the entry.
};

// Some rewards of a history may name the batch and trial that they answered.
// This returns an evenly spaced sample of those, each as one report, in order
// of batch. `history` must be valid.
std::vector<v1::Report> SampleClaimedAnswers(const v1::History& history,
                                             const Market& market);

}  // namespace stablemate

#endif  // SERVICE_API_HISTORY_H_
