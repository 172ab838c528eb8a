#include "service/study/batch_answers.h"

#include <algorithm>
#include <ranges>

#include "absl/strings/str_cat.h"
#include "engine/base/number_phrase.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

absl::Status TrialNotAsked(const Phrase& trial, const Message& cause) {
  return Invalid(
      cause.WithPrefix(trial)
          .WithRemedy("if another trial took place than was asked, answer the "
                      "asked one as missing")
          .WithRemedy("give the other's reward as history ({command})",
                      Option{"study observe"}));
}

// `error`, with `prefix` before its text.
absl::Status Prefixed(const Phrase& prefix, const absl::Status& error) {
  return ErrorStatus(error.code(), MessageOf(error).WithPrefix(prefix));
}

}  // namespace

absl::Status CheckShape(const v1::Outcome& outcome, const Settings& settings) {
  const v1::Matching& matching = outcome.matching();
  const int pairs = matching.players_size();
  if (matching.arms_size() != pairs || matching.asked_before_size() != pairs) {
    return Invalid(
        Message("malformed_matching",
                "the matching has {players} players, {arms} arms and "
                "{asked_before} asked_before; they must be equally many",
                pairs, matching.arms_size(), matching.asked_before_size()));
  }
  if (matching.repeats() < 1) {
    return Invalid(Message("too_few_repeats",
                           "repeats must be at least 1, not {repeats}",
                           matching.repeats()));
  }
  const int64_t trials = int64_t{pairs} * matching.repeats();
  if (outcome.rewards_size() != trials) {
    return Invalid(Message(
        "wrong_reward_count",
        "{pairs} pairs in {repeats} repeats need {needed} rewards, not {given}",
        pairs, matching.repeats(), trials, outcome.rewards_size()));
  }
  if (!outcome.arm_rewards().empty())
    RETURN_IF_ERROR(settings.CheckTakesArmRewards());
  if (settings.two_sided && outcome.arm_rewards_size() != trials) {
    return Invalid(Message(
        "wrong_arm_reward_count",
        "a two-sided study needs {needed} arm rewards here, not {given}",
        trials, outcome.arm_rewards_size()));
  }
  for (const int32_t position : outcome.missing()) {
    if (position < 0 || position >= trials) {
      return Invalid(Message(
          "bad_missing_position",
          "missing position {position} is not among the {rewards} rewards",
          position, trials));
    }
  }
  return absl::OkStatus();
}

void BatchAnswers::Set(int32_t slot, State state, double reward,
                       double arm_reward) {
  states_[slot] = state;
  rewards_.players[slot] = reward;
  if (settings_.two_sided) rewards_.arms[slot] = arm_reward;
  if (!rewards_.missing.empty()) rewards_.missing[slot] = state == kMissing;
}

absl::StatusOr<AcceptedReport> BatchAnswers::Accept(const v1::Report& report,
                                                    const TellMode& mode) {
  if (states_.empty()) {
    states_.resize(size(), kUnanswered);
    rewards_.players.resize(size());
    rewards_.arms.resize(settings_.two_sided ? size() : 0);
  }
  AcceptedReport accepted;
  accepted.receipt.set_batch_id(batch_id());
  for (int i = 0; i < report.outcomes_size(); ++i) {
    const absl::Status status =
        AcceptOutcome(report.outcomes(i), mode, accepted);
    if (status.ok()) continue;
    Undo(accepted);
    // The outcome is one value with its comma, so that a caller who made the
    // report from a file can leave it out.
    return Prefixed(Phrase("batch {batch}{outcome}: ", batch_id(),
                           absl::StrCat(", outcome ", i)),
                    status);
  }
  if (mode.validate_only) {
    Undo(accepted);
  } else {
    pending_ -= accepted.receipt.accepted();
  }
  return accepted;
}

void BatchAnswers::Undo(const AcceptedReport& accepted) {
  for (const SlotAnswer& old : accepted.replaced | std::views::reverse)
    Set(old.slot, old.missing ? kMissing : kRewarded, old.reward,
        old.arm_reward);
  const auto& bounds = accepted.newly_answered.bounds();
  for (int i = 0; i < bounds.size(); i += 2) {
    for (int32_t slot = bounds[i]; slot < bounds[i + 1]; ++slot)
      Set(slot, kUnanswered, 0, 0);
  }
}

SlotAnswer BatchAnswers::AnswerAt(int32_t slot) const {
  return {slot, states_[slot] == kMissing, rewards_.players[slot],
          settings_.two_sided ? rewards_.arms[slot] : 0};
}

Phrase BatchAnswers::TrialPhrase(const TrialKey& trial) const {
  const Market& market = slots_.market();
  return Phrase("player {player} with arm {arm}, trial {trial}",
                Name(market.player_name(trial.player)),
                Name(market.arm_name(trial.arm)), trial.number);
}

Phrase BatchAnswers::AnswerPhrase(const std::string& name,
                                  const SlotAnswer& answer) const {
  if (answer.missing) return Phrase("missing");
  Phrase phrase = AllDigitsPhrase(name, answer.reward);
  if (settings_.two_sided) {
    phrase += Phrase(" (and {reward} on the arm's side)",
                     AllDigitsPhrase(name + "_of_arm", answer.arm_reward));
  }
  return phrase;
}

Message BatchAnswers::DescribeCorrection(const SlotAnswer& old) const {
  return {"reward_corrected",
          "batch {batch}, {trial}: {old} is now {new}",
          batch_id(),
          TrialPhrase(slots_.TrialAt(old.slot)),
          AnswerPhrase("old_reward", old),
          AnswerPhrase("reward", AnswerAt(old.slot))};
}

absl::StatusOr<int32_t> BatchAnswers::FindSlot(const v1::Matching& matching,
                                               int index) const {
  const TrialKey first{batch_id(), matching.players(index),
                       matching.arms(index), matching.asked_before(index)};
  if (first.player < 0 || first.player >= slots_.market().num_players()) {
    return Invalid(Message("unknown_player_index",
                           "there is no player with index {index}",
                           first.player));
  }
  if (first.arm < 0 || first.arm >= slots_.market().num_arms()) {
    return Invalid(Message("unknown_arm_index",
                           "there is no arm with index {index}", first.arm));
  }
  const PairSlots asked = slots_.SlotsOf(first.player, first.arm);
  if (asked.Has(first.number, matching.repeats()))
    return static_cast<int32_t>(asked.SlotOf(first.number));
  return TrialNotAsked(
      TrialPhrase(first),
      asked.count == 0
          ? Message("pair_not_asked", ": this pair was not asked in the batch")
          : Message("trial_not_asked",
                    ", in {repeats} repeats: the batch asked only for trials "
                    "{first_trial} to {last_trial} of this pair",
                    matching.repeats(), asked.first_trial,
                    asked.first_trial + asked.count - 1));
}

absl::Status BatchAnswers::AcceptOutcome(const v1::Outcome& outcome,
                                         const TellMode& mode,
                                         AcceptedReport& accepted) {
  RETURN_IF_ERROR(CheckShape(outcome, settings_));
  const v1::Matching& matching = outcome.matching();
  // Local copies, which the compiler can keep in registers.
  const RewardScale scale = settings_.scale;
  const bool two_sided = settings_.two_sided;
  std::vector<bool> missing(outcome.missing().empty() ? 0
                                                      : outcome.rewards_size());
  for (const int32_t position : outcome.missing()) missing[position] = true;
  if (!missing.empty()) rewards_.missing.resize(size());

  const size_t earlier_corrections = accepted.replaced.size();
  int64_t duplicates = 0;
  int position = 0;
  for (int index = 0; index < matching.players_size(); ++index) {
    ASSIGN_OR_RETURN(int32_t slot, FindSlot(matching, index));
    for (int repeat = 0; repeat < matching.repeats();
         ++repeat, ++position, ++slot) {
      const State state =
          !missing.empty() && missing[position] ? kMissing : kRewarded;
      const double reward = state == kMissing ? 0 : outcome.rewards(position);
      const double arm_reward = state == kMissing || !two_sided
                                    ? reward
                                    : outcome.arm_rewards(position);
      if (state == kRewarded &&
          !(scale.Allows(reward) && scale.Allows(arm_reward)))
        return RefuseRewards(slot, reward, arm_reward);
      if (states_[slot] == kUnanswered) {
        if (mode.check_new_answer && state == kRewarded) {
          const TrialKey trial = slots_.TrialAt(slot);
          if (const absl::Status status =
                  mode.check_new_answer(trial, reward, arm_reward);
              !status.ok())
            return Prefixed(TrialPhrase(trial), status);
        }
        Set(slot, state, reward, arm_reward);
        AddSlot(slot, accepted.newly_answered);
      } else if (states_[slot] == state && rewards_.players[slot] == reward &&
                 (!two_sided || rewards_.arms[slot] == arm_reward)) {
        ++duplicates;
      } else if (mode.correct) {
        accepted.replaced.push_back(AnswerAt(slot));
        Set(slot, state, reward, arm_reward);
      } else {
        return RefuseOtherAnswer(slot);
      }
    }
  }
  v1::Receipt& receipt = accepted.receipt;
  const auto corrected =
      static_cast<int64_t>(accepted.replaced.size() - earlier_corrections);
  receipt.set_accepted(receipt.accepted() + position - duplicates - corrected);
  receipt.set_corrected(receipt.corrected() + corrected);
  receipt.set_duplicates(receipt.duplicates() + duplicates);
  return absl::OkStatus();
}

absl::Status BatchAnswers::RefuseRewards(int32_t slot, double reward,
                                         double arm_reward) const {
  const Phrase trial = TrialPhrase(slots_.TrialAt(slot));
  return settings_.scale.Allows(reward)
             ? Prefixed(Phrase("{trial}, on the arm's side: ", trial),
                        settings_.scale.Check(arm_reward))
             : Prefixed(Phrase("{trial}: ", trial),
                        settings_.scale.Check(reward));
}

absl::Status BatchAnswers::RefuseOtherAnswer(int32_t slot) const {
  return AlreadyExists(Message("conflicting_answer",
                               "{trial} already has another answer: {old}",
                               TrialPhrase(slots_.TrialAt(slot)),
                               AnswerPhrase("old_reward", AnswerAt(slot))));
}

PairTallies BatchAnswers::AddUp(const store::Slots& slots, bool invert,
                                const Market& market,
                                const RewardScale& scale) const {
  std::vector<bool> counts(size(), invert);
  for (int i = 0; i + 1 < slots.bounds_size(); i += 2) {
    for (int32_t slot = std::max(slots.bounds(i), 0);
         slot < std::min<int64_t>(slots.bounds(i + 1), size()); ++slot)
      counts[slot] = !invert;
  }
  const Market& asked_in = slots_.market();
  PairTallies sums{.tallies =
                       EmptyTallies(slots_.num_entries(), settings_.two_sided)};
  for (size_t i = 0; i < slots_.num_entries(); ++i) {
    const PairSlots entry = slots_.entry(i);
    sums.pairs.push_back(market.FindPair(asked_in.player_of(entry.pair),
                                         asked_in.arm_of(entry.pair)));
    for (const int64_t slot : entry.slots()) {
      if (!counts[slot] || !answered(slot) || missing(slot)) continue;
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
  std::vector<int32_t> counts(slots_.num_entries());
  for (size_t i = 0; i < counts.size(); ++i) {
    for (const int64_t slot : slots_.entry(i).slots())
      counts[i] += answered(slot) ? 1 : 0;
  }
  return counts;
}

bool BatchAnswers::NextAnswers(int64_t& slot, v1::Report& report) const {
  const Market& market = slots_.market();
  report.set_batch_id(batch_id());
  // An outcome costs as many bytes as several rewards do.
  constexpr int64_t kOutcomeWeight = 4;
  for (int64_t room = kTrialsPerMessage; room > 0; room -= kOutcomeWeight) {
    while (slot < size() && !answered(slot)) ++slot;
    if (slot == size()) break;
    const PairSlots entry = slots_.EntryAt(slot);
    v1::Outcome& outcome = *report.add_outcomes();
    v1::Matching& matching = *outcome.mutable_matching();
    matching.add_players(market.player_of(entry.pair));
    matching.add_arms(market.arm_of(entry.pair));
    matching.add_asked_before(entry.first_trial + slot - entry.first_slot);
    for (; room > 0 && slot < entry.first_slot + entry.count && answered(slot);
         ++slot, --room) {
      if (missing(slot)) outcome.add_missing(outcome.rewards_size());
      outcome.add_rewards(rewards_.players[slot]);
      if (settings_.two_sided) outcome.add_arm_rewards(rewards_.arms[slot]);
    }
    matching.set_repeats(outcome.rewards_size());
  }
  return report.outcomes_size() > 0;
}

}  // namespace stablemate
