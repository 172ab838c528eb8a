// BatchSlots numbers the trials of one batch. A trial's number within the batch
// is its slot. Slots count from 0, in order of pair and then of trial, which is
// also the order of the engine's Rewards. It is not thread-safe.

#ifndef SERVICE_STUDY_BATCH_SLOTS_H_
#define SERVICE_STUDY_BATCH_SLOTS_H_

#include <compare>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ranges>
#include <utility>
#include <vector>

#include "engine/learner/learner.h"
#include "service/store/record.pb.h"

namespace stablemate {

// Identifies one trial of a study.
struct TrialKey {
  int64_t batch = 0;
  int32_t player = 0;
  int32_t arm = 0;
  int64_t number = 0;  // Counts the pair's trials in all batches, from 0.

  auto operator<=>(const TrialKey&) const = default;
};

// The trials of one pair in one batch. Their slots and numbers are consecutive.
struct PairSlots {
  auto slots() const {
    return std::views::iota(first_slot, first_slot + count);
  }
  // Whether the batch has the `trials` trials that begin with trial `number`.
  bool Has(int64_t number, int64_t trials = 1) const {
    return number >= first_trial && number <= first_trial + count - trials;
  }
  int64_t SlotOf(int64_t number) const {
    return first_slot + number - first_trial;
  }

  PairId pair = kNoPair;
  int64_t first_slot = 0;
  int64_t first_trial = 0;
  int64_t count = 0;
};

// Adds `slot` to a set of slots in the form that the store keeps.
inline void AddSlot(int32_t slot, store::Slots& slots) {
  auto& bounds = *slots.mutable_bounds();
  if (!bounds.empty() && bounds[bounds.size() - 1] == slot) {
    ++bounds[bounds.size() - 1];
  } else {
    bounds.Add(slot);
    bounds.Add(slot + 1);
  }
}

class BatchSlots {
 public:
  // A batch without any trials.
  BatchSlots(std::shared_ptr<const Market> market, int64_t batch_id)
      : market_(std::move(market)), batch_id_(batch_id) {}
  // The learner's open batch. It has no trials if the study has stopped.
  explicit BatchSlots(const Learner& learner);

  // Adds the trials of `pair`, which must be above all pairs added before.
  void AddPair(PairId pair, int64_t first_trial, int64_t trials);

  int64_t batch_id() const { return batch_id_; }
  // The number of trials.
  int64_t size() const { return size_; }
  // The market whose pair ids this batch uses.
  const Market& market() const { return *market_; }

  // The number of pairs that have trials. Each is an entry of the batch.
  size_t num_entries() const { return entries_.size(); }
  PairSlots entry(size_t index) const {
    const auto [pair, first_slot, first_trial] = entries_[index];
    const int64_t end =
        index + 1 == entries_.size() ? size_ : entries_[index + 1].first_slot;
    return {pair, first_slot, first_trial, end - first_slot};
  }

  // The count is 0 if the batch has no trial of this player with this arm.
  PairSlots SlotsOf(PlayerId player, ArmId arm) const;
  // The entry that contains `slot`, which must be below size().
  PairSlots EntryAt(int64_t slot) const;
  TrialKey TrialAt(int64_t slot) const;

 private:
  struct Entry {
    PairId pair;
    int32_t first_slot;
    int64_t first_trial;
  };

  std::shared_ptr<const Market> market_;
  int64_t batch_id_;
  std::vector<Entry> entries_;  // In order of pair.
  int64_t size_ = 0;
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_BATCH_SLOTS_H_
