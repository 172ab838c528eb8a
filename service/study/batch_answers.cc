#include "service/study/batch_answers.h"

#include <algorithm>
#include <iterator>
#include <ranges>
#include <utility>

#include "absl/strings/str_cat.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

constexpr char kSwapAdvice[] =
    ". If another trial took place than was asked, answer the asked one as "
    "missing, and give the other's reward as history (study observe)";

}  // namespace

absl::Status NotTwoSided() {
  return Invalid(
      Message("not_two_sided",
              "the study is not two-sided, so it takes no arm rewards"));
}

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

void BatchAnswers::AddEntry(PairId pair, int64_t first_trial, int64_t trials) {
  entries_.push_back({pair, static_cast<int32_t>(size_), first_trial});
  size_ += trials;
  pending_ += trials;
}

const BatchAnswers::Entry& BatchAnswers::EntryOf(int64_t slot) const {
  return *std::prev(
      std::ranges::upper_bound(entries_, slot, {}, &Entry::first_slot));
}

TrialKey BatchAnswers::TrialAt(int64_t slot) const {
  const Entry& entry = EntryOf(slot);
  return {batch_id_, market_->player_of(entry.pair),
          market_->arm_of(entry.pair),
          entry.first_trial + slot - entry.first_slot};
}

std::ranges::iota_view<int64_t, int64_t> BatchAnswers::SlotsOf(
    PlayerId player, ArmId arm) const {
  const PairId pair = market_->FindPair(player, arm);
  const auto entry = std::ranges::lower_bound(entries_, pair, {}, &Entry::pair);
  if (entry == entries_.end() || entry->pair != pair) return {};
  return {entry->first_slot, EndSlot(*entry)};
}

void BatchAnswers::Set(int32_t slot, Slot kind, double reward,
                       double arm_reward) {
  slots_[slot] = kind;
  rewards_.players[slot] = reward;
  if (settings_.two_sided) rewards_.arms[slot] = arm_reward;
  if (!rewards_.missing.empty()) rewards_.missing[slot] = kind == kMissing;
}

absl::StatusOr<Taken> BatchAnswers::Take(const v1::Report& report,
                                         const TellMode& mode) {
  if (slots_.empty()) {
    slots_.resize(size_, kUnanswered);
    rewards_.players.resize(size_);
    rewards_.arms.resize(settings_.two_sided ? size_ : 0);
  }
  Taken taken;
  taken.receipt.set_batch_id(batch_id_);
  absl::Status status;
  for (int i = 0; i < report.outcomes_size() && status.ok(); ++i) {
    status = TakeOutcome(report.outcomes(i), mode, taken);
    if (!status.ok())
      status = {status.code(), absl::StrCat("batch ", batch_id_, ", outcome ",
                                            i, ": ", status.message())};
  }
  if (status.ok() && !mode.validate_only) {
    pending_ -= taken.receipt.accepted();
    return taken;
  }
  for (const Taken::Correction& old : taken.corrections | std::views::reverse)
    Set(old.slot, old.was_missing ? kMissing : kRewarded, old.old_reward,
        old.old_arm_reward);
  for (int i = 0; i < taken.filled.bounds_size(); i += 2) {
    for (int32_t slot = taken.filled.bounds(i);
         slot < taken.filled.bounds(i + 1); ++slot)
      Set(slot, kUnanswered, 0, 0);
  }
  RETURN_IF_ERROR(status);
  return taken;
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
               : NotTwoSided();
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

Taken::Correction BatchAnswers::AnswerAt(int32_t slot) const {
  return {slot, slots_[slot] == kMissing, rewards_.players[slot],
          settings_.two_sided ? rewards_.arms[slot] : 0};
}

std::string BatchAnswers::InWords(const Taken::Correction& answer) const {
  if (answer.was_missing) return "missing";
  std::string text = AllDigits(answer.old_reward);
  if (settings_.two_sided)
    absl::StrAppend(&text, " (and ", AllDigits(answer.old_arm_reward),
                    " on the arm's side)");
  return text;
}

std::string BatchAnswers::Describe(const Taken::Correction& correction) const {
  const Entry& entry = EntryOf(correction.slot);
  return absl::StrCat(
      "batch ", batch_id_, ", ", market_->PairName(entry.pair), ", trial ",
      entry.first_trial + correction.slot - entry.first_slot, ": ",
      InWords(correction), " is now ", InWords(AnswerAt(correction.slot)));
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
                   ": this pair was not asked in the batch", kSwapAdvice);
  }
  const int64_t first = matching.asked_before(index);
  const int64_t end = entry->first_trial + EndSlot(*entry) - entry->first_slot;
  if (first < entry->first_trial || first > end - matching.repeats()) {
    return Invalid(Place(matching, index, 0), ", in ", matching.repeats(),
                   " repeats: the batch asked only for trials ",
                   entry->first_trial, " to ", end - 1, " of this pair",
                   kSwapAdvice);
  }
  return static_cast<int32_t>(entry->first_slot + first - entry->first_trial);
}

absl::Status BatchAnswers::TakeOutcome(const v1::Outcome& outcome,
                                       const TellMode& mode, Taken& taken) {
  RETURN_IF_ERROR(CheckShape(outcome));
  const v1::Matching& matching = outcome.matching();
  const RewardScale scale = settings_.scale;
  const bool two_sided = settings_.two_sided;
  std::vector<bool> missing(outcome.missing().empty() ? 0
                                                      : outcome.rewards_size());
  for (const int32_t position : outcome.missing()) missing[position] = true;
  if (!missing.empty()) rewards_.missing.resize(size_);

  const size_t earlier_corrections = taken.corrections.size();
  int64_t duplicates = 0;
  int position = 0;
  for (int index = 0; index < matching.players_size(); ++index) {
    ASSIGN_OR_RETURN(int32_t slot, FindSlot(matching, index));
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
        if (mode.check_new && kind == kRewarded) {
          if (const absl::Status status =
                  mode.check_new(TrialAt(slot), reward, arm_reward);
              !status.ok())
            return {status.code(), absl::StrCat(Place(matching, index, repeat),
                                                status.message())};
        }
        Set(slot, kind, reward, arm_reward);
        AddSlot(slot, taken.filled);
      } else if (slots_[slot] == kind && rewards_.players[slot] == reward &&
                 (!two_sided || rewards_.arms[slot] == arm_reward)) {
        ++duplicates;
      } else if (mode.correct) {
        taken.corrections.push_back(AnswerAt(slot));
        Set(slot, kind, reward, arm_reward);
      } else {
        return absl::AlreadyExistsError(absl::StrCat(
            Place(matching, index, repeat),
            " already has another answer: ", InWords(AnswerAt(slot))));
      }
    }
  }
  v1::Receipt& receipt = taken.receipt;
  const auto corrected =
      static_cast<int64_t>(taken.corrections.size() - earlier_corrections);
  receipt.set_accepted(receipt.accepted() + position - duplicates - corrected);
  receipt.set_corrected(receipt.corrected() + corrected);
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
    const Entry& entry = EntryOf(slot);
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
