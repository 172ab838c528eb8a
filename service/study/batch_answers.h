// BatchAnswers records which trials of one batch are answered, and with what.
// LearnerDriver keeps one for the open batch, and every report is checked here.
// Each trial has a fixed slot, whatever the order of arrival. Not thread-safe.

#ifndef SERVICE_STUDY_BATCH_ANSWERS_H_
#define SERVICE_STUDY_BATCH_ANSWERS_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <ranges>
#include <span>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "engine/learner/learner.h"
#include "service/store/record.pb.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

// The most trials in one message, unless a single matching has more.
inline constexpr int64_t kTrialsPerMessage = 1 << 16;

inline void AddSlot(int32_t slot, store::Slots& slots) {
  auto& bounds = *slots.mutable_bounds();
  if (!bounds.empty() && bounds[bounds.size() - 1] == slot) {
    ++bounds[bounds.size() - 1];
  } else {
    bounds.Add(slot);
    bounds.Add(slot + 1);
  }
}

// The error for an arm's reward in a study that is not two-sided.
absl::Status NotTwoSided();

struct TrialKey {
  int64_t batch = 0;
  int32_t player = 0;
  int32_t arm = 0;
  int64_t number = 0;

  auto operator<=>(const TrialKey&) const = default;
};

struct TellMode {
  bool validate_only = false;
  bool correct = false;  // A different answer replaces the earlier one.
  // Whether an answer must agree with a half that came through a link. A stream
  // could only send the same again, so its answers need not.
  bool heeds_halves = false;
  // If set, it may refuse the rewards of a trial that had no answer.
  std::function<absl::Status(const TrialKey&, double reward, double arm_reward)>
      check_new;
};

// What one report did to a batch.
struct Taken {
  struct Correction {
    int32_t slot;
    bool was_missing;
    double old_reward;
    double old_arm_reward;
  };

  v1::Receipt receipt;
  store::Slots filled;  // Those that had no answer.
  std::vector<Correction> corrections;
};

class BatchAnswers {
 public:
  // The learner's open batch, unanswered; empty if it has none.
  explicit BatchAnswers(const Learner& learner);

  // A closed batch, as a store kept it. DataLoss if the reports and the ending
  // do not make one batch of this learner's study.
  static absl::StatusOr<BatchAnswers> FromReports(
      const Learner& learner, int64_t batch_id,
      std::span<const v1::Report> reports, const store::BatchEnd& ending = {});
  // Adds what FromReports() needs for a batch that closes now, unanswered or
  // not.
  void DescribeEnding(store::BatchEnd& ending) const;

  // Takes the whole report, or with an error or `validate_only` none of it.
  // InvalidArgument for a malformed report, a reward that the study does not
  // allow or a trial that was not asked; AlreadyExists for a changed answer.
  absl::StatusOr<Taken> Take(const v1::Report& report,
                             const TellMode& mode = {});
  // A sentence with the old answer and the new.
  std::string Describe(const Taken::Correction& correction) const;

  // The rewards in `slots`, or with `invert` in all others. There is an entry
  // for each pair of the batch, numbered as in `market`, which must have them
  // all.
  PairTallies AddUp(const store::Slots& slots, bool invert,
                    const Market& market, const RewardScale& scale) const;
  // By entry: how many of its trials have an answer.
  std::vector<int32_t> CountAnswered() const;

  int64_t batch_id() const { return batch_id_; }
  int64_t size() const { return size_; }
  int64_t pending() const { return pending_; }
  // About the most memory that the batch takes, with its layout as matchings.
  int64_t bytes() const { return size_ * 25 + std::ssize(entries_) * 28; }
  // Slots are numbered as Rewards lays them out.
  bool answered(int64_t slot) const {
    return !slots_.empty() && slots_[slot] != kUnanswered;
  }
  bool missing(int64_t slot) const {
    return answered(slot) && slots_[slot] == kMissing;
  }
  // Pairs are numbered as in market().
  const Market& market() const { return *market_; }
  void VisitSlots(
      absl::FunctionRef<void(int64_t slot, PairId pair)> visit) const {
    for (const Entry& entry : entries_) {
      for (int64_t slot = entry.first_slot; slot < EndSlot(entry); ++slot)
        visit(slot, entry.pair);
    }
  }
  TrialKey TrialAt(int64_t slot) const;
  // In order of trial; none if the batch did not ask for the pair.
  std::ranges::iota_view<int64_t, int64_t> SlotsOf(PlayerId player,
                                                   ArmId arm) const;
  const Rewards& rewards() const { return rewards_; }

  // Writes the next message's worth of answered trials from `slot` on, and
  // moves `slot` past them. False if none is left.
  bool NextAnswers(int64_t& slot, v1::Report& report) const;

 private:
  enum Slot : uint8_t { kUnanswered, kRewarded, kMissing };

  // One pair's trials.
  struct Entry {
    PairId pair;
    int32_t first_slot;
    int64_t first_trial;
  };

  BatchAnswers(const Learner& learner, int64_t batch_id)
      : market_(learner.shared_market()),
        settings_(learner.settings()),
        batch_id_(batch_id) {}

  void AddEntry(PairId pair, int64_t first_trial, int64_t trials);
  int64_t EndSlot(const Entry& entry) const {
    return &entry == &entries_.back() ? size_ : (&entry)[1].first_slot;
  }
  absl::Status CheckShape(const v1::Outcome& outcome) const;
  absl::StatusOr<int32_t> FindSlot(const v1::Matching& matching,
                                   int index) const;
  const Entry& EntryOf(int64_t slot) const;
  absl::Status AddEntriesOf(const Learner& learner,
                            std::span<const v1::Report> reports);
  absl::Status AddEntriesOf(const store::BatchEnd& ending);
  absl::Status TakeOutcome(const v1::Outcome& outcome, const TellMode& mode,
                           Taken& taken);
  void Set(int32_t slot, Slot kind, double reward, double arm_reward);
  Taken::Correction AnswerAt(int32_t slot) const;
  std::string Place(const v1::Matching& matching, int index, int repeat) const;
  std::string InWords(const Taken::Correction& answer) const;

  std::shared_ptr<const Market> market_;
  Settings settings_;
  int64_t batch_id_;
  std::vector<Entry> entries_;  // In order of pair.
  int64_t size_ = 0;
  int64_t pending_ = 0;
  // These stay empty until the first report, to keep waiting studies small.
  std::vector<Slot> slots_;
  Rewards rewards_;
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_BATCH_ANSWERS_H_
