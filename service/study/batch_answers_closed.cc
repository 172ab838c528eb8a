// The methods of BatchAnswers for batches that close early, or have closed.

#include <algorithm>
#include <utility>

#include "engine/base/status_macros.h"
#include "service/study/batch_answers.h"

namespace stablemate {
namespace {

absl::Status TooManyTrials() {
  return DataLoss("they span more trials than a batch can have");
}

}  // namespace

absl::StatusOr<BatchAnswers> BatchAnswers::FromReports(
    const Learner& learner, int64_t batch_id,
    std::span<const v1::Report> reports, const store::BatchEnd& ending) {
  BatchAnswers answers(learner, batch_id);
  const bool closed_early = !ending.players().empty();
  absl::Status status = closed_early ? answers.AddEntriesOf(ending)
                                     : answers.AddEntriesOf(learner, reports);
  for (const v1::Report& report : reports) {
    if (status.ok()) status = answers.Take(report, {.correct = true}).status();
  }
  if (answers.size() == 0) status.Update(DataLoss("there are none"));
  if (answers.pending() > 0 && !closed_early)
    status.Update(DataLoss("they leave ", answers.pending(),
                           " of its trials unanswered"));
  if (status.ok()) return answers;
  return DataLoss("the stored rewards of batch ", batch_id,
                  " do not fit the study: ", status.message());
}

// A batch that was answered in full asked for just what its reports have.
absl::Status BatchAnswers::AddEntriesOf(const Learner& learner,
                                        std::span<const v1::Report> reports) {
  // By pair: its first trial in the batch, and the one after its last.
  std::vector<std::pair<int64_t, int64_t>> trials(market_->num_pairs());
  for (const v1::Report& report : reports) {
    for (const v1::Outcome& outcome : report.outcomes()) {
      RETURN_IF_ERROR(CheckShape(outcome));
      const v1::Matching& matching = outcome.matching();
      for (int i = 0; i < matching.players_size(); ++i) {
        const PairId pair =
            market_->FindPair(matching.players(i), matching.arms(i));
        const int64_t first = matching.asked_before(i);
        if (pair == kNoPair) {
          return DataLoss("player ", matching.players(i), " and arm ",
                          matching.arms(i), " are not a pair");
        }
        if (first < 0 ||
            first > learner.asked_before(pair) - matching.repeats())
          return DataLoss(Place(matching, i, 0), " was never asked");
        auto& [begin, end] = trials[pair];
        begin = end == 0 ? first : std::min(begin, first);
        end = std::max(end, first + matching.repeats());
      }
    }
  }
  for (PairId pair = 0; pair < std::ssize(trials); ++pair) {
    const auto [begin, end] = trials[pair];
    if (end - begin > kMaxPairs - size_) return TooManyTrials();
    if (end > 0) AddEntry(pair, begin, end - begin);
  }
  return absl::OkStatus();
}

absl::Status BatchAnswers::AddEntriesOf(const store::BatchEnd& ending) {
  const int size = ending.players_size();
  if (ending.arms_size() != size || ending.first_trials_size() != size ||
      ending.trials_size() != size)
    return DataLoss("its ending has lists of different lengths");
  for (int i = 0; i < size; ++i) {
    const PairId pair = market_->FindPair(ending.players(i), ending.arms(i));
    if (pair <= (i == 0 ? kNoPair : entries_.back().pair) ||
        ending.trials(i) < 1)
      return DataLoss("its ending has a pair that it cannot have");
    if (ending.trials(i) > kMaxPairs - size_) return TooManyTrials();
    AddEntry(pair, ending.first_trials(i), ending.trials(i));
  }
  return absl::OkStatus();
}

void BatchAnswers::DescribeEnding(store::BatchEnd& ending) const {
  if (pending_ == 0) return;
  for (const Entry& entry : entries_) {
    ending.add_players(market_->player_of(entry.pair));
    ending.add_arms(market_->arm_of(entry.pair));
    ending.add_first_trials(entry.first_trial);
    ending.add_trials(EndSlot(entry) - entry.first_slot);
  }
  for (int32_t slot = 0; slot < size_; ++slot) {
    if (!answered(slot)) AddSlot(slot, *ending.mutable_unanswered());
  }
}

PairTallies BatchAnswers::AddUp(const store::Slots& slots, bool invert,
                                const Market& market,
                                const RewardScale& scale) const {
  std::vector<bool> counts(size_, invert);
  for (int i = 0; i + 1 < slots.bounds_size(); i += 2) {
    for (int32_t slot = std::max(slots.bounds(i), 0);
         slot < std::min<int64_t>(slots.bounds(i + 1), size_); ++slot)
      counts[slot] = !invert;
  }
  PairTallies sums{.tallies =
                       EmptyTallies(entries_.size(), settings_.two_sided)};
  for (size_t i = 0; i < entries_.size(); ++i) {
    const Entry& entry = entries_[i];
    sums.pairs.push_back(market.FindPair(market_->player_of(entry.pair),
                                         market_->arm_of(entry.pair)));
    for (int64_t slot = entry.first_slot; slot < EndSlot(entry); ++slot) {
      if (!counts[slot] || !answered(slot) || slots_[slot] == kMissing)
        continue;
      sums.tallies.players[i].Add(scale.FromUser(rewards_.players[slot]),
                                  scale.bounded());
      if (settings_.two_sided)
        sums.tallies.arms[i].Add(scale.FromUser(rewards_.arms[slot]),
                                 scale.bounded());
    }
  }
  return sums;
}

std::vector<int32_t> BatchAnswers::CountAnswered() const {
  std::vector<int32_t> counts;
  for (const Entry& entry : entries_) {
    counts.push_back(0);
    for (int64_t slot = entry.first_slot; slot < EndSlot(entry); ++slot)
      counts.back() += answered(slot) ? 1 : 0;
  }
  return counts;
}

}  // namespace stablemate
