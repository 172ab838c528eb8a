// BatchAnswers records which trials of one batch are answered, and with what
// rewards. It checks every report that a study receives. Each trial has a fixed
// slot, so the order in which answers arrive does not matter. It is not
// thread-safe.

#ifndef SERVICE_STUDY_BATCH_ANSWERS_H_
#define SERVICE_STUDY_BATCH_ANSWERS_H_

#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/base/message.h"
#include "engine/learner/learner.h"
#include "service/store/record.pb.h"
#include "service/study/batch_slots.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

// The most trials in one message, unless a single matching has more.
inline constexpr int64_t kTrialsPerMessage = 1 << 16;

// InvalidArgument if the lengths of the outcome's lists do not fit each other.
absl::Status CheckShape(const v1::Outcome& outcome, const Settings& settings);

// How to handle a report.
struct TellMode {
  bool validate_only = false;  // Checks the report, and keeps none of it.
  bool correct = false;        // A different answer replaces the earlier one.
  // If set, it is called with the rewards of each trial that had no answer, and
  // may refuse them. Its message is shown directly after the trial's name.
  std::function<absl::Status(const TrialKey&, double reward, double arm_reward)>
      check_new_answer;
};

// The answer to the trial in one slot.
struct SlotAnswer {
  int32_t slot;
  bool missing;
  double reward;
  double arm_reward;
};

// What one report did to a batch.
struct AcceptedReport {
  v1::Receipt receipt;
  store::Slots newly_answered;
  std::vector<SlotAnswer> replaced;  // The old answers that were corrected.
};

class BatchAnswers {
 public:
  // A batch in which no trial is answered.
  BatchAnswers(BatchSlots slots, const Settings& settings)
      : slots_(std::move(slots)),
        settings_(settings),
        pending_(slots_.size()) {}
  // The learner's open batch. It has no trials if the study has stopped.
  explicit BatchAnswers(const Learner& learner)
      : BatchAnswers(BatchSlots(learner), learner.settings()) {}

  // Records all of the report's answers, or none if there is an error.
  // InvalidArgument for a malformed report, a reward that the study does not
  // allow, or a trial that was not asked. AlreadyExists if a trial has a
  // different answer already, unless `mode.correct`.
  absl::StatusOr<AcceptedReport> Accept(const v1::Report& report,
                                        const TellMode& mode = {});
  // Says that the present answer to a trial has replaced `old`.
  Message DescribeCorrection(const SlotAnswer& old) const;

  // Adds up the rewards in `slots`, or with `invert` the rewards in all other
  // slots. The result has an entry for each pair of the batch, with the pair's
  // id in `market`. That id is kNoPair if `market` lacks the pair.
  PairTallies AddUp(const store::Slots& slots, bool invert,
                    const Market& market, const RewardScale& scale) const;
  // For each entry of the batch, how many of its trials are answered.
  std::vector<int32_t> CountAnswered() const;

  const BatchSlots& slots() const { return slots_; }
  int64_t batch_id() const { return slots_.batch_id(); }
  int64_t size() const { return slots_.size(); }
  // The number of unanswered trials.
  int64_t pending() const { return pending_; }
  // An estimate of the most memory that the batch and its BatchLayout use.
  int64_t bytes() const {
    return size() * 25 + static_cast<int64_t>(slots_.num_entries()) * 28;
  }

  // Whether the trial has a reward, or was answered as missing.
  bool answered(int64_t slot) const {
    return !states_.empty() && states_[slot] != kUnanswered;
  }
  bool missing(int64_t slot) const {
    return answered(slot) && states_[slot] == kMissing;
  }
  // By slot. The lists are empty until the first report arrives.
  const Rewards& rewards() const { return rewards_; }

  // Writes as many answered trials as fit one message, starting at `slot`, and
  // moves `slot` past them. Returns false if there are none.
  bool NextAnswers(int64_t& slot, v1::Report& report) const;

 private:
  enum State : uint8_t { kUnanswered, kRewarded, kMissing };

  // The slot of the first repeat of the matching's pair at `index`.
  absl::StatusOr<int32_t> FindSlot(const v1::Matching& matching,
                                   int index) const;
  absl::Status AcceptOutcome(const v1::Outcome& outcome, const TellMode& mode,
                             AcceptedReport& accepted);
  absl::Status RefuseRewards(int32_t slot, double reward,
                             double arm_reward) const;
  absl::Status RefuseOtherAnswer(int32_t slot) const;
  void Undo(const AcceptedReport& accepted);
  void Set(int32_t slot, State state, double reward, double arm_reward);
  SlotAnswer AnswerAt(int32_t slot) const;
  Phrase TrialPhrase(const TrialKey& trial) const;
  // `name` is the name of the reward among the phrase's values.
  Phrase AnswerPhrase(const std::string& name, const SlotAnswer& answer) const;

  BatchSlots slots_;
  Settings settings_;
  int64_t pending_;
  // These stay empty until the first report, to keep waiting studies small.
  std::vector<State> states_;
  Rewards rewards_;
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_BATCH_ANSWERS_H_
