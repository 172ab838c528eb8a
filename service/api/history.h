// Checks a history message against a study, and adds it up.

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

// The result does not depend on the order of the rewards, not even by rounding.
// InvalidArgument, naming the cause, for a bad name, a pair that the market
// never had, or a reward that the settings do not allow.
absl::StatusOr<HistorySet> ToHistorySet(const v1::History& history,
                                        const Market& market,
                                        const Settings& settings);

// About the most memory that a set takes.
inline int64_t HistoryBytes(const HistorySet& set) {
  return std::ssize(set.rewards.pairs) * 52;
}

// Whether two histories begin with nearly the same rewards, pair by pair, and
// with too many for that to be chance. A file does so with an older copy of
// itself.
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

// An even sample of those rewards of a valid `history` that say which trial
// they answered, in order of batch, each as a report.
std::vector<v1::Report> SampleClaimedAnswers(const v1::History& history,
                                             const Market& market);

}  // namespace stablemate

#endif  // SERVICE_API_HISTORY_H_
