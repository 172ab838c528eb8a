#include "service/batch_answers.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "absl/strings/str_cat.h"
#include "engine/quote.h"
#include "engine/status_macros.h"

namespace stablemate {

BatchAnswers::BatchAnswers(const Learner& learner)
    : BatchAnswers(learner, learner.progress().batches + 1) {
  const Batch* batch = learner.Ask();
  if (batch == nullptr) return;
  entries_.reserve(batch->pairs.size());
  for (size_t entry = 0; entry < batch->pairs.size(); ++entry) {
    AddEntry(batch->pairs[entry], learner.asked_before(batch->pairs[entry]),
             batch->trials(entry));
  }
}

absl::StatusOr<BatchAnswers> BatchAnswers::FromReports(
    const Learner& learner, int64_t batch_id,
    std::span<const v1::Report> reports) {
  const auto damaged = [batch_id](const auto&... cause) {
    return DataLoss("the stored rewards of batch ", batch_id,
                    " do not fit the study: ", cause...);
  };
  BatchAnswers answers(learner, batch_id);
  // By pair: its first trial in the batch, and the one after its last.
  std::vector<std::pair<int64_t, int64_t>> trials(learner.market().num_pairs());
  for (const v1::Report& report : reports) {
    for (const v1::Outcome& outcome : report.outcomes()) {
      if (const absl::Status shape = answers.CheckShape(outcome); !shape.ok())
        return damaged(shape.message());
      const v1::Matching& matching = outcome.matching();
      for (int i = 0; i < matching.players_size(); ++i) {
        const PairId pair =
            learner.market().FindPair(matching.players(i), matching.arms(i));
        const int64_t first = matching.asked_before(i);
        if (pair == kNoPair) {
          return damaged("player ", matching.players(i), " and arm ",
                         matching.arms(i), " are not a pair");
        }
        if (first < 0 ||
            first > learner.asked_before(pair) - matching.repeats())
          return damaged(answers.Place(matching, i, 0), " was never asked");
        auto& [begin, end] = trials[pair];
        begin = end == 0 ? first : std::min(begin, first);
        end = std::max(end, first + matching.repeats());
      }
    }
  }
  for (PairId pair = 0; pair < std::ssize(trials); ++pair) {
    const auto [begin, end] = trials[pair];
    if (end - begin > kMaxPairs - answers.size())
      return damaged("they span more trials than a batch can have");
    if (end > 0) answers.AddEntry(pair, begin, end - begin);
  }
  for (const v1::Report& report : reports) {
    if (const auto receipt = answers.Take(report, /*validate_only=*/false);
        !receipt.ok())
      return damaged(receipt.status().message());
  }
  if (answers.size() == 0) return damaged("there are none");
  if (answers.pending() > 0)
    return damaged("they leave ", answers.pending(),
                   " of its trials unanswered");
  return answers;
}

void BatchAnswers::AddEntry(PairId pair, int64_t first_trial, int64_t trials) {
  entries_.push_back({pair, static_cast<int32_t>(size_), first_trial});
  size_ += trials;
  pending_ += trials;
}

absl::StatusOr<v1::Receipt> BatchAnswers::Take(const v1::Report& report,
                                               bool validate_only) {
  if (slots_.empty()) {
    slots_.resize(size_, kUnanswered);
    rewards_.players.resize(size_);
    rewards_.arms.resize(settings_.two_sided ? size_ : 0);
  }
  v1::Receipt receipt;
  receipt.set_batch_id(batch_id_);
  std::vector<SlotRange> filled;
  absl::Status status;
  for (int i = 0; i < report.outcomes_size() && status.ok(); ++i) {
    status = TakeOutcome(report.outcomes(i), filled, receipt);
    if (!status.ok())
      status = {status.code(), absl::StrCat("batch ", batch_id_, ", outcome ",
                                            i, ": ", status.message())};
  }
  if (status.ok() && !validate_only) {
    pending_ -= receipt.accepted();
    return receipt;
  }
  for (const SlotRange& range : filled) {
    std::fill(slots_.begin() + range.begin, slots_.begin() + range.end,
              kUnanswered);
    if (!rewards_.missing.empty())
      std::fill(rewards_.missing.begin() + range.begin,
                rewards_.missing.begin() + range.end, false);
  }
  RETURN_IF_ERROR(status);
  return receipt;
}

absl::Status BatchAnswers::CheckShape(const v1::Outcome& outcome) const {
  const v1::Matching& matching = outcome.matching();
  const int pairs = matching.players_size();
  if (matching.arms_size() != pairs || matching.asked_before_size() != pairs) {
    return Invalid("the matching has ", pairs, " players, ",
                   matching.arms_size(), " arms and ",
                   matching.asked_before_size(),
                   " asked_before; they must be equally many");
  }
  if (matching.repeats() < 1)
    return Invalid("repeats must be at least 1, not ", matching.repeats());
  const int64_t trials = int64_t{pairs} * matching.repeats();
  if (outcome.rewards_size() != trials) {
    return Invalid(pairs, " pairs in ", matching.repeats(), " repeats need ",
                   trials, " rewards, not ", outcome.rewards_size());
  }
  if (const bool two_sided = settings_.two_sided;
      outcome.arm_rewards_size() != (two_sided ? trials : 0)) {
    return two_sided
               ? Invalid("a two-sided study needs ", trials,
                         " arm rewards here, not ", outcome.arm_rewards_size())
               : Invalid(
                     "the study is not two-sided, so it takes no arm rewards");
  }
  for (const int32_t position : outcome.missing()) {
    if (position < 0 || position >= trials)
      return Invalid("missing position ", position, " is not among the ",
                     trials, " rewards");
  }
  return absl::OkStatus();
}

std::string BatchAnswers::Place(const v1::Matching& matching, int index,
                                int repeat) const {
  const Market& market = *market_;
  return absl::StrCat(
      "player ", Quote(market.player_name(matching.players(index))),
      " with arm ", Quote(market.arm_name(matching.arms(index))), ", trial ",
      matching.asked_before(index) + repeat);
}

std::string BatchAnswers::AnswerAt(int64_t slot) const {
  if (slots_[slot] == kMissing) return "missing";
  std::string text = AllDigits(rewards_.players[slot]);
  if (settings_.two_sided)
    absl::StrAppend(&text, ", and ", AllDigits(rewards_.arms[slot]),
                    " on the arm's side");
  return text;
}

absl::StatusOr<int32_t> BatchAnswers::FindSlot(const v1::Matching& matching,
                                               int index) const {
  const Market& market = *market_;
  const PlayerId player = matching.players(index);
  const ArmId arm = matching.arms(index);
  if (player < 0 || player >= market.num_players())
    return Invalid("there is no player with index ", player);
  if (arm < 0 || arm >= market.num_arms())
    return Invalid("there is no arm with index ", arm);
  const PairId pair = market.FindPair(player, arm);
  const auto entry = std::ranges::lower_bound(entries_, pair, {}, &Entry::pair);
  if (entry == entries_.end() || entry->pair != pair) {
    return Invalid(Place(matching, index, 0),
                   ": this pair was not asked in the batch");
  }
  const int64_t first = matching.asked_before(index);
  const int64_t end = entry->first_trial + EndSlot(*entry) - entry->first_slot;
  if (first < entry->first_trial || first > end - matching.repeats()) {
    return Invalid(Place(matching, index, 0), ", in ", matching.repeats(),
                   " repeats: the batch asked only for trials ",
                   entry->first_trial, " to ", end - 1, " of this pair");
  }
  return static_cast<int32_t>(entry->first_slot + first - entry->first_trial);
}

absl::Status BatchAnswers::TakeOutcome(const v1::Outcome& outcome,
                                       std::vector<SlotRange>& filled,
                                       v1::Receipt& receipt) {
  RETURN_IF_ERROR(CheckShape(outcome));
  const v1::Matching& matching = outcome.matching();
  const RewardScale scale = settings_.scale;
  const bool two_sided = settings_.two_sided;
  std::vector<bool> missing(outcome.missing().empty() ? 0
                                                      : outcome.rewards_size());
  for (const int32_t position : outcome.missing()) missing[position] = true;
  if (!missing.empty()) rewards_.missing.resize(size_);

  int64_t duplicates = 0;
  int position = 0;
  for (int index = 0; index < matching.players_size(); ++index) {
    ASSIGN_OR_RETURN(int32_t slot, FindSlot(matching, index));
    filled.push_back({slot, slot});
    for (int repeat = 0; repeat < matching.repeats();
         ++repeat, ++position, ++slot) {
      const Slot kind =
          !missing.empty() && missing[position] ? kMissing : kRewarded;
      const double reward = kind == kMissing ? 0 : outcome.rewards(position);
      const double arm_reward = kind == kMissing || !two_sided
                                    ? reward
                                    : outcome.arm_rewards(position);
      if (kind == kRewarded &&
          !(scale.Allows(reward) && scale.Allows(arm_reward))) {
        const bool from_arm = scale.Allows(reward);
        return Invalid(Place(matching, index, repeat),
                       from_arm ? ", on the arm's side: " : ": ",
                       scale.Check(from_arm ? arm_reward : reward).message());
      }
      if (slots_[slot] == kUnanswered) {
        slots_[slot] = kind;
        rewards_.players[slot] = reward;
        if (two_sided) rewards_.arms[slot] = arm_reward;
        if (kind == kMissing) rewards_.missing[slot] = true;
        filled.back().end = slot + 1;
      } else if (slots_[slot] == kind && rewards_.players[slot] == reward &&
                 (!two_sided || rewards_.arms[slot] == arm_reward)) {
        ++duplicates;
        filled.push_back({slot + 1, slot + 1});
      } else {
        return absl::AlreadyExistsError(
            absl::StrCat(Place(matching, index, repeat),
                         " already has another answer: ", AnswerAt(slot)));
      }
    }
  }
  receipt.set_accepted(receipt.accepted() + position - duplicates);
  receipt.set_duplicates(receipt.duplicates() + duplicates);
  return absl::OkStatus();
}

bool BatchAnswers::NextAnswers(int64_t& slot, v1::Report& report) const {
  const Market& market = *market_;
  report.set_batch_id(batch_id_);
  // An outcome costs as many bytes as several rewards do.
  constexpr int64_t kOutcomeWeight = 4;
  for (int64_t room = kTrialsPerMessage; room > 0; room -= kOutcomeWeight) {
    while (slot < size_ && !answered(slot)) ++slot;
    if (slot == size_) break;
    const Entry& entry = *std::prev(
        std::ranges::upper_bound(entries_, slot, {}, &Entry::first_slot));
    v1::Outcome& outcome = *report.add_outcomes();
    v1::Matching& matching = *outcome.mutable_matching();
    matching.add_players(market.player_of(entry.pair));
    matching.add_arms(market.arm_of(entry.pair));
    matching.add_asked_before(entry.first_trial + slot - entry.first_slot);
    for (; room > 0 && slot < EndSlot(entry) && answered(slot);
         ++slot, --room) {
      if (slots_[slot] == kMissing) outcome.add_missing(outcome.rewards_size());
      outcome.add_rewards(rewards_.players[slot]);
      if (!rewards_.arms.empty()) outcome.add_arm_rewards(rewards_.arms[slot]);
    }
    matching.set_repeats(outcome.rewards_size());
  }
  return report.outcomes_size() > 0;
}

}  // namespace stablemate
