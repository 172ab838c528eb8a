// BatchAnswers records which trials of one batch are answered, and with what.
// LearnerDriver keeps one for the open batch, and every report is checked here.
// Each trial has a fixed slot, whatever the order of arrival. Not thread-safe.

#ifndef SERVICE_BATCH_ANSWERS_H_
#define SERVICE_BATCH_ANSWERS_H_

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/learner.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

// The most trials in one message, unless a single matching has more.
inline constexpr int64_t kTrialsPerMessage = 1 << 16;

class BatchAnswers {
 public:
  // The learner's open batch, unanswered; empty if it has none.
  explicit BatchAnswers(const Learner& learner);

  // The trials that `reports` answer, as a store kept them. DataLoss if they do
  // not make one batch of this learner's study.
  static absl::StatusOr<BatchAnswers> FromReports(
      const Learner& learner, int64_t batch_id,
      std::span<const v1::Report> reports);

  // Takes the whole report, or with an error or `validate_only` none of it.
  // InvalidArgument for a malformed report, a reward that the study does not
  // allow or a trial that was not asked; AlreadyExists for a changed answer.
  absl::StatusOr<v1::Receipt> Take(const v1::Report& report,
                                   bool validate_only);

  int64_t batch_id() const { return batch_id_; }
  int64_t size() const { return size_; }
  int64_t pending() const { return pending_; }
  // About the most memory that the batch takes, with its layout as matchings.
  int64_t bytes() const { return size_ * 25 + std::ssize(entries_) * 28; }
  // Slots are numbered as Rewards lays them out.
  bool answered(int64_t slot) const {
    return !slots_.empty() && slots_[slot] != kUnanswered;
  }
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

  struct SlotRange {
    int32_t begin;
    int32_t end;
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
  absl::Status TakeOutcome(const v1::Outcome& outcome,
                           std::vector<SlotRange>& filled,
                           v1::Receipt& receipt);
  std::string Place(const v1::Matching& matching, int index, int repeat) const;
  std::string AnswerAt(int64_t slot) const;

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

#endif  // SERVICE_BATCH_ANSWERS_H_
