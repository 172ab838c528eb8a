// The trials that a case has asked, and the marking of an oracle's answers.

#ifndef TOOLS_HARNESS_CONFORMANCE_ANSWER_SHEET_H_
#define TOOLS_HARNESS_CONFORMANCE_ANSWER_SHEET_H_

#include <compare>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "stablemate/v1/trials.pb.h"
#include "tools/harness/conformance/cases.h"

namespace stablemate::conformance {

struct Trial {
  int32_t player = 0;
  int32_t arm = 0;
  int64_t number = 0;

  auto operator<=>(const Trial&) const = default;
};

struct Answer {
  bool missing = false;
  double reward = 0;
  double arm_reward = 0;

  bool operator==(const Answer&) const = default;
};

enum class Standing { kOpen, kStored, kTakenByRival };

struct Slot {
  int64_t batch_id = 0;
  Standing standing = Standing::kOpen;
  // The oracle's first answer, even if that report was lost or refused.
  std::optional<Answer> answer;
};

class AnswerSheet {
 public:
  explicit AnswerSheet(const Case& test_case) : case_(test_case) {}

  // Opens the next trials of the question's pairs.
  v1::Matching Ask(const Question& question, int64_t batch_id);

  // The report's trials, whose standing is left as it is. InvalidArgument if it
  // breaks the protocol or the reward rule, or changes an earlier answer.
  absl::StatusOr<std::vector<Slot*>> Mark(const v1::Report& report);

  // InvalidArgument if a pair's many trials all gave one reward.
  absl::Status CheckTrialsDiffer() const;

  std::vector<Trial> OpenTrials() const;
  void GiveOpenTrialsToRival();
  v1::Progress CountRewards() const;
  v1::Estimate EstimateOf(int32_t player, int32_t arm, v1::Side side) const;
  std::string Place(const Trial& trial) const;

 private:
  absl::Status CheckShape(const v1::Outcome& outcome) const;
  absl::StatusOr<Slot*> MarkTrial(int64_t batch_id, const Trial& trial,
                                  const Answer& answer);
  absl::Status CheckRule(const Trial& trial, const Answer& answer) const;
  std::vector<Answer> RewardsOf(int32_t player, int32_t arm) const;

  const Case& case_;
  std::map<Trial, Slot> slots_;
  std::map<std::pair<int32_t, int32_t>, int64_t> asked_;
};

}  // namespace stablemate::conformance

#endif  // TOOLS_HARNESS_CONFORMANCE_ANSWER_SHEET_H_
