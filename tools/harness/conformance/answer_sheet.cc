#include "tools/harness/conformance/answer_sheet.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/str_cat.h"
#include "engine/base/status_macros.h"
#include "tools/harness/conformance/reward_rule.h"

namespace stablemate::conformance {
namespace {

// This many equal rewards of one pair show that the oracle reuses a draw.
constexpr int kSuspiciousRun = 20;

absl::Status CheckReward(const char* field, double reward, int whole) {
  if (std::floor(reward) == whole) return absl::OkStatus();
  return Invalid("its place in `", field, "` holds ", reward, ", not ", whole,
                 " plus a fraction");
}

}  // namespace

v1::Matching AnswerSheet::Ask(const Question& question, int64_t batch_id) {
  v1::Matching matching;
  matching.set_repeats(question.repeats);
  for (const auto& [player, arm] : question.pairs) {
    int64_t& asked = asked_[{player, arm}];
    matching.add_players(player);
    matching.add_arms(arm);
    matching.add_asked_before(asked);
    for (int repeat = 0; repeat < question.repeats; ++repeat)
      slots_[{player, arm, asked++}].batch_id = batch_id;
  }
  return matching;
}

absl::StatusOr<std::vector<Slot*>> AnswerSheet::Mark(const v1::Report& report) {
  std::vector<Slot*> marked;
  for (const v1::Outcome& outcome : report.outcomes()) {
    RETURN_IF_ERROR(CheckShape(outcome));
    const v1::Matching& matching = outcome.matching();
    const std::set<int32_t> missing(outcome.missing().begin(),
                                    outcome.missing().end());
    for (int position = 0; position < outcome.rewards_size(); ++position) {
      const int pair = position / matching.repeats();
      const Trial trial = {
          matching.players(pair), matching.arms(pair),
          matching.asked_before(pair) + position % matching.repeats()};
      Answer answer = {.missing = missing.contains(position)};
      if (!answer.missing) {
        answer.reward = outcome.rewards(position);
        if (case_.two_sided) answer.arm_reward = outcome.arm_rewards(position);
      }
      const absl::StatusOr<Slot*> slot =
          MarkTrial(report.batch_id(), trial, answer);
      if (!slot.ok())
        return Invalid(MessageOf(slot.status())
                           .WithPrefix(Phrase("{trial}: ", Place(trial))));
      marked.push_back(*slot);
    }
  }
  return marked;
}

absl::Status AnswerSheet::CheckShape(const v1::Outcome& outcome) const {
  const v1::Matching& matching = outcome.matching();
  const int pairs = matching.players_size();
  if (matching.arms_size() != pairs || matching.asked_before_size() != pairs)
    return Invalid("`players`, `arms` and `asked_before` differ in length");
  if (matching.repeats() < 1)
    return Invalid("an outcome's `repeats` is ", matching.repeats());
  const int64_t trials = int64_t{pairs} * matching.repeats();
  const auto check_length = [trials](const char* field, int64_t length,
                                     int64_t expected) {
    return length == expected
               ? absl::OkStatus()
               : Invalid("an outcome of ", trials, " trials has ", length, " `",
                         field, "`, and this study needs ", expected);
  };
  RETURN_IF_ERROR(check_length("rewards", outcome.rewards_size(), trials));
  RETURN_IF_ERROR(check_length("arm_rewards", outcome.arm_rewards_size(),
                               case_.two_sided ? trials : 0));
  for (const int32_t position : outcome.missing()) {
    if (position < 0 || position >= trials)
      return Invalid("`missing` holds ", position, " in an outcome of ", trials,
                     " trials");
  }
  return absl::OkStatus();
}

absl::StatusOr<Slot*> AnswerSheet::MarkTrial(int64_t batch_id,
                                             const Trial& trial,
                                             const Answer& answer) {
  const auto found = slots_.find(trial);
  if (found == slots_.end() || found->second.batch_id != batch_id)
    return Invalid("batch ", batch_id, " did not ask for it");
  RETURN_IF_ERROR(CheckRule(trial, answer));
  Slot& slot = found->second;
  if (slot.answer && *slot.answer != answer) {
    return Invalid("carried out twice; the reward was ", slot.answer->reward,
                   " and is now ", answer.reward);
  }
  slot.answer = answer;
  return &slot;
}

absl::Status AnswerSheet::CheckRule(const Trial& trial,
                                    const Answer& answer) const {
  const std::string& player = case_.players[trial.player];
  const std::string& arm = case_.arms[trial.arm];
  if (player == kAbsentPlayer) {
    return answer.missing ? absl::OkStatus()
                          : Invalid("it has the reward ", answer.reward,
                                    ", but belongs in `missing`");
  }
  if (answer.missing) return Invalid("declared missing, but it has a reward");
  RETURN_IF_ERROR(
      CheckReward("rewards", answer.reward, WholeReward(player, arm)));
  if (!case_.two_sided) return absl::OkStatus();
  return CheckReward("arm_rewards", answer.arm_reward,
                     WholeReward(arm, player));
}

std::vector<Answer> AnswerSheet::RewardsOf(int32_t player, int32_t arm) const {
  std::vector<Answer> answers;
  for (const auto& [trial, slot] : slots_) {
    if (trial.player == player && trial.arm == arm && slot.answer &&
        !slot.answer->missing)
      answers.push_back(*slot.answer);
  }
  return answers;
}

absl::Status AnswerSheet::CheckTrialsDiffer() const {
  for (const auto& [pair, count] : asked_) {
    const std::vector<Answer> answers = RewardsOf(pair.first, pair.second);
    if (answers.size() >= kSuspiciousRun &&
        std::ranges::count(answers, answers.back()) >= kSuspiciousRun) {
      return Invalid(Place({pair.first, pair.second, count - 1}), ": ",
                     std::ranges::count(answers, answers.back()),
                     " trials gave the same reward; each needs its own draw");
    }
  }
  return absl::OkStatus();
}

std::vector<Trial> AnswerSheet::OpenTrials() const {
  std::vector<Trial> open;
  for (const auto& [trial, slot] : slots_) {
    if (slot.standing == Standing::kOpen) open.push_back(trial);
  }
  return open;
}

void AnswerSheet::GiveOpenTrialsToRival() {
  for (const Trial& trial : OpenTrials())
    slots_[trial].standing = Standing::kTakenByRival;
}

v1::Progress AnswerSheet::CountRewards() const {
  v1::Progress counts;
  for (const auto& [trial, slot] : slots_) {
    if (slot.standing == Standing::kOpen) {
      counts.set_pending_rewards(counts.pending_rewards() + 1);
    } else if (slot.answer && slot.answer->missing) {
      counts.set_missing_rewards(counts.missing_rewards() + 1);
    } else {
      counts.set_rewards(counts.rewards() + 1);
    }
  }
  return counts;
}

v1::Estimate AnswerSheet::EstimateOf(int32_t player, int32_t arm,
                                     v1::Side side) const {
  v1::Estimate estimate;
  const std::vector<Answer> answers = RewardsOf(player, arm);
  if (answers.empty()) return estimate;
  double sum = 0;
  for (const Answer& answer : answers)
    sum += side == v1::SIDE_ARMS ? answer.arm_reward : answer.reward;
  estimate.set_samples(std::ssize(answers));
  estimate.set_mean(sum / static_cast<double>(answers.size()));
  estimate.set_low(0);
  estimate.set_high(kHighestReward);
  return estimate;
}

std::string AnswerSheet::Place(const Trial& trial) const {
  const auto name = [](const std::vector<std::string>& names, int32_t index) {
    return index >= 0 && index < std::ssize(names)
               ? names[index]
               : absl::StrCat("index ", index);
  };
  return absl::StrCat("trial ", trial.number, " of ",
                      name(case_.players, trial.player), " with ",
                      name(case_.arms, trial.arm));
}

}  // namespace stablemate::conformance
