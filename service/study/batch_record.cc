#include "service/study/batch_record.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

absl::Status TooManyTrials() {
  return DataLoss("they span more trials than a batch can have");
}

// A batch that was answered in full asked for just what its reports have.
absl::Status AddPairsOf(const Learner& learner,
                        std::span<const v1::Report> reports,
                        BatchSlots& slots) {
  const Market& market = learner.market();
  // By pair: its first trial in the batch, and the one after its last.
  std::vector<std::pair<int64_t, int64_t>> trials(market.num_pairs());
  for (const v1::Report& report : reports) {
    for (const v1::Outcome& outcome : report.outcomes()) {
      RETURN_IF_ERROR(CheckShape(outcome, learner.settings()));
      const v1::Matching& matching = outcome.matching();
      for (int i = 0; i < matching.players_size(); ++i) {
        const PairId pair =
            market.FindPair(matching.players(i), matching.arms(i));
        const int64_t first = matching.asked_before(i);
        if (pair == kNoPair) {
          return DataLoss("player ", matching.players(i), " and arm ",
                          matching.arms(i), " are not a pair");
        }
        if (first < 0 ||
            first > learner.asked_before(pair) - matching.repeats())
          return DataLoss(market.PairName(pair), ", trial ", first,
                          " was never asked");
        auto& [begin, end] = trials[pair];
        begin = end == 0 ? first : std::min(begin, first);
        end = std::max(end, first + matching.repeats());
      }
    }
  }
  for (PairId pair = 0; pair < std::ssize(trials); ++pair) {
    const auto [begin, end] = trials[pair];
    if (end - begin > kMaxPairs - slots.size()) return TooManyTrials();
    if (end > 0) slots.AddPair(pair, begin, end - begin);
  }
  return absl::OkStatus();
}

absl::Status AddPairsOf(const store::BatchEnd& ending, BatchSlots& slots) {
  const int size = ending.players_size();
  if (ending.arms_size() != size || ending.first_trials_size() != size ||
      ending.trials_size() != size)
    return DataLoss("its ending has lists of different lengths");
  for (int i = 0; i < size; ++i) {
    const PairId pair =
        slots.market().FindPair(ending.players(i), ending.arms(i));
    if (pair <= (i == 0 ? kNoPair : slots.entry(i - 1).pair) ||
        ending.trials(i) < 1)
      return DataLoss("its ending has a pair that it cannot have");
    if (ending.trials(i) > kMaxPairs - slots.size()) return TooManyTrials();
    slots.AddPair(pair, ending.first_trials(i), ending.trials(i));
  }
  return absl::OkStatus();
}

}  // namespace

store::BatchEnd EndingOf(const BatchAnswers& answers) {
  store::BatchEnd ending;
  if (answers.pending() == 0) return ending;
  const BatchSlots& slots = answers.slots();
  for (size_t i = 0; i < slots.num_entries(); ++i) {
    const PairSlots entry = slots.entry(i);
    ending.add_players(slots.market().player_of(entry.pair));
    ending.add_arms(slots.market().arm_of(entry.pair));
    ending.add_first_trials(entry.first_trial);
    ending.add_trials(entry.count);
  }
  for (int32_t slot = 0; slot < slots.size(); ++slot) {
    if (!answers.answered(slot)) AddSlot(slot, *ending.mutable_unanswered());
  }
  return ending;
}

absl::StatusOr<BatchAnswers> RestoreBatch(const Learner& learner,
                                          int64_t batch_id,
                                          std::span<const v1::Report> reports,
                                          const store::BatchEnd& ending) {
  BatchSlots slots(learner.shared_market(), batch_id);
  const bool closed_early = !ending.players().empty();
  absl::Status status = closed_early ? AddPairsOf(ending, slots)
                                     : AddPairsOf(learner, reports, slots);
  BatchAnswers answers(std::move(slots), learner.settings());
  for (const v1::Report& report : reports) {
    if (status.ok())
      status = answers.Accept(report, {.correct = true}).status();
  }
  if (answers.size() == 0) status.Update(DataLoss("there are none"));
  if (answers.pending() > 0 && !closed_early)
    status.Update(DataLoss("they leave ", answers.pending(),
                           " of its trials unanswered"));
  if (status.ok()) return answers;
  return DataLoss("the stored rewards of batch ", batch_id,
                  " do not fit the study: ", status.message());
}

}  // namespace stablemate
