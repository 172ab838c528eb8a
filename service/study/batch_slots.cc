#include "service/study/batch_slots.h"

#include <algorithm>

namespace stablemate {

BatchSlots::BatchSlots(const Learner& learner)
    : BatchSlots(learner.shared_market(), learner.progress().batches + 1) {
  const Batch* batch = learner.Ask();
  if (batch == nullptr) return;
  entries_.reserve(batch->pairs.size());
  for (size_t entry = 0; entry < batch->pairs.size(); ++entry) {
    AddPair(batch->pairs[entry], learner.asked_before(batch->pairs[entry]),
            batch->trials(entry));
  }
}

void BatchSlots::AddPair(PairId pair, int64_t first_trial, int64_t trials) {
  entries_.push_back({pair, static_cast<int32_t>(size_), first_trial});
  size_ += trials;
}

PairSlots BatchSlots::SlotsOf(PlayerId player, ArmId arm) const {
  const PairId pair = market_->FindPair(player, arm);
  const auto found = std::ranges::lower_bound(entries_, pair, {}, &Entry::pair);
  if (found == entries_.end() || found->pair != pair) return {};
  return entry(found - entries_.begin());
}

PairSlots BatchSlots::EntryAt(int64_t slot) const {
  const auto next =
      std::ranges::upper_bound(entries_, slot, {}, &Entry::first_slot);
  return entry(next - entries_.begin() - 1);
}

TrialKey BatchSlots::TrialAt(int64_t slot) const {
  const PairSlots found = EntryAt(slot);
  return {batch_id_, market_->player_of(found.pair),
          market_->arm_of(found.pair),
          found.first_trial + slot - found.first_slot};
}

}  // namespace stablemate
