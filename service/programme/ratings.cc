#include "service/programme/ratings.h"

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

#include "engine/base/status_macros.h"
#include "service/api/convert.h"
#include "service/programme/rows.h"
#include "service/study/reports.h"

namespace stablemate {
namespace {

constexpr int kMostWaitingNamed = 50;
constexpr size_t kMostOwnTrials = 200;

// What is known of one trial's answer, with a half if it waits, or if the
// other side gave the trial as missing.
struct Answer {
  std::optional<double>& of(bool is_arm) { return is_arm ? arm : player; }

  bool whole = false;
  bool missing = false;
  std::optional<double> player;
  std::optional<double> arm;
};

// One batch of a study. It lasts only as long as the task on the strand.
class BatchView {
 public:
  static absl::StatusOr<BatchView> Open(Study& study, int64_t batch_id) {
    BatchView batch;
    ASSIGN_OR_RETURN(batch.participation_, study.participation());
    ASSIGN_OR_RETURN(batch.driver_, study.driver());
    batch.answers_ = &batch.driver_->answers();
    const int64_t open = batch.answers_->batch_id();
    if (batch_id < 1)
      return Invalid(Message("batch_id_needed",
                             "the batch id must be given, and at least 1"));
    if (batch_id > open)
      return ErrorStatus(
          absl::StatusCode::kNotFound,
          Message("unknown_batch", "there is no batch {batch}", batch_id));
    if (batch_id < open) {
      ASSIGN_OR_RETURN(batch.answers_, study.closed_batches().Find(
                                           batch.driver_->learner(), batch_id));
    }
    batch.has_half_ratings_ = batch.participation_->HasHalfRatings(batch_id);
    return batch;
  }

  const BatchSlots& slots() const { return answers_->slots(); }
  const Market& market() const { return driver_->learner().market(); }
  const Settings& settings() const { return driver_->learner().settings(); }

  Answer AnswerAt(int64_t slot) const {
    Answer answer{answers_->answered(slot), answers_->missing(slot)};
    if (answer.whole && !answer.missing) {
      answer.player = answers_->rewards().players[slot];
      if (settings().two_sided) answer.arm = answers_->rewards().arms[slot];
    } else if (const store::HalfRating* half =
                   has_half_ratings_
                       ? participation_->FindHalfRating(slots().TrialAt(slot))
                       : nullptr) {
      answer.of(half->by_arm()) = half->reward();
    }
    return answer;
  }

  bool Owes(bool is_arm, Answer answer) const {
    return !answer.whole && (!is_arm || settings().two_sided) &&
           !answer.of(is_arm);
  }

  absl::StatusOr<int64_t> FindSlot(const v1::Trial& trial) const {
    const auto player = FindParticipant(market(), false, trial.player());
    const auto arm = FindParticipant(market(), true, trial.arm());
    if (player && arm) {
      const PairSlots asked = slots().SlotsOf(player->index, arm->index);
      if (asked.Has(trial.number())) return asked.SlotOf(trial.number());
    }
    return ErrorStatus(absl::StatusCode::kNotFound,
                       Message("unknown_trial",
                               "batch {batch} did not ask for trial {trial} of "
                               "player {player} with arm {arm}",
                               trial.batch_id(), trial.number(),
                               Name(trial.player()), Name(trial.arm())));
  }

  // Matchings count from 0, and are -1 once the batch has closed.
  void VisitSlots(BatchLayout::SlotVisitor visit) const {
    if (answers_ == &driver_->answers() && driver_->running())
      return driver_->VisitSlots(visit);
    for (size_t i = 0; i < slots().num_entries(); ++i) {
      const PairSlots entry = slots().entry(i);
      for (const int64_t slot : entry.slots()) visit(-1, slot, entry.pair);
    }
  }

 private:
  BatchView() = default;

  const Participation* participation_ = nullptr;
  bool has_half_ratings_ = false;
  LearnerDriver* driver_ = nullptr;
  const BatchAnswers* answers_ = nullptr;
};

// Does not give the earlier reward, which may be another participant's.
absl::Status ConflictingAnswer() {
  return AlreadyExists(
      Message("trial_already_rated", "this trial has another answer already"));
}

std::vector<bool> Found(const std::vector<std::string>& names,
                        const RowPicker& picker) {
  std::vector<bool> found(names.size());
  for (size_t i = 0; i < names.size(); ++i) found[i] = picker.Finds(names[i]);
  return found;
}

v1::Report ReportOf(const TrialKey& trial, const Answer& answer,
                    bool two_sided) {
  v1::Report report;
  AddToReport(
      {trial.batch, trial.player, trial.arm, trial.number,
       answer.player.value_or(0), answer.arm.value_or(0), answer.missing},
      two_sided, report);
  return report;
}

store::Participation HalfEntry(const TrialKey& trial, const Answer& answer) {
  store::Participation entry;
  store::HalfRating& half = *entry.mutable_half_rating();
  half.set_batch(trial.batch);
  half.set_player(trial.player);
  half.set_arm(trial.arm);
  half.set_trial(trial.number);
  half.set_by_arm(answer.arm.has_value());
  half.set_reward(answer.arm.value_or(answer.player.value_or(0)));
  return entry;
}

// Joins `trial`'s rewards with what the study has, and stores the whole answer,
// or else the half. Its errors name no earlier reward.
absl::Status Rate(Study& study, const v1::Trial& trial, bool correct,
                  const Done<v1::TellResponse>& done) {
  ASSIGN_OR_RETURN(const BatchView batch,
                   BatchView::Open(study, trial.batch_id()));
  ASSIGN_OR_RETURN(const int64_t slot, batch.FindSlot(trial));
  const bool two_sided = batch.settings().two_sided;
  if (trial.missing() == (trial.has_reward() || trial.has_arm_reward()))
    return Invalid(Message("reward_or_missing",
                           "give either a reward, or the trial as missing"));
  if (trial.has_arm_reward())
    RETURN_IF_ERROR(batch.settings().CheckTakesArmRewards());
  Answer answer = batch.AnswerAt(slot);
  bool differs = answer.whole && answer.missing != trial.missing();
  bool is_new = answer.missing != trial.missing();
  answer.missing = trial.missing();
  for (const bool is_arm : {false, true}) {
    if (!(is_arm ? trial.has_arm_reward() : trial.has_reward())) continue;
    const double reward = is_arm ? trial.arm_reward() : trial.reward();
    RETURN_IF_ERROR(batch.settings().scale.Check(reward));
    const std::optional<double> old = std::exchange(answer.of(is_arm), reward);
    differs |= old && old != reward;
    is_new |= old != reward;
  }
  if (differs && !correct) return ConflictingAnswer();
  const TrialKey key = batch.slots().TrialAt(slot);
  if (!is_new) {
    done(v1::TellResponse());
  } else if (answer.missing || (answer.player && (answer.arm || !two_sided))) {
    TellStudy(study, ReportOf(key, answer, two_sided), {.correct = differs},
              done);
  } else if (answer.whole) {
    return Invalid(
        Message("both_rewards_needed",
                "this trial was given as missing, so it needs both rewards"));
  } else {
    study.AddParticipation(
        HalfEntry(key, answer), [done](const absl::Status& status) {
          status.ok() ? done(v1::TellResponse()) : done(status);
        });
  }
  return absl::OkStatus();
}

}  // namespace

const std::string& NameOf(const Market& market, Participant participant) {
  return participant.is_arm ? market.arm_name(participant.index)
                            : market.player_name(participant.index);
}

bool HasLeft(const Market& market, Participant participant) {
  return market.HasLeft(participant.is_arm ? Side::kArms : Side::kPlayers,
                        participant.index);
}

std::optional<Participant> FindParticipant(const Market& market, bool is_arm,
                                           const std::string& name) {
  const auto& names = is_arm ? market.arm_names() : market.player_names();
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) return std::nullopt;
  return Participant{is_arm, static_cast<int32_t>(found - names.begin())};
}

absl::Status ListTrials(Study& study, const v1::ListTrialsRequest& request,
                        v1::ListTrialsResponse& response) {
  ASSIGN_OR_RETURN(RowPicker picker, RowPicker::For(request.rows()));
  ASSIGN_OR_RETURN(const LearnerDriver* driver, study.driver());
  *response.mutable_study() = study.summary().value_or(v1::Study());
  response.set_batch_id(request.batch_id() != 0
                            ? request.batch_id()
                            : driver->answers().batch_id() -
                                  (driver->running() ? 0 : 1));
  if (response.batch_id() == 0) return absl::OkStatus();
  ASSIGN_OR_RETURN(const BatchView batch,
                   BatchView::Open(study, response.batch_id()));
  const Market& market = batch.market();
  const std::vector<bool> players = Found(market.player_names(), picker);
  const std::vector<bool> arms = Found(market.arm_names(), picker);
  std::vector<bool> owing[] = {std::vector<bool>(players.size()),
                               std::vector<bool>(arms.size())};
  const Market& asked_in = batch.slots().market();
  batch.VisitSlots([&](int64_t matching, int64_t slot, PairId pair) {
    const PlayerId player = asked_in.player_of(pair);
    const ArmId arm = asked_in.arm_of(pair);
    const Answer answer = batch.AnswerAt(slot);
    response.set_matching_count(matching + 1);
    if (batch.Owes(false, answer)) owing[0][player] = true;
    if (batch.Owes(true, answer)) owing[1][arm] = true;
    if ((answer.whole && request.unanswered_only()) ||
        !(players[player] || arms[arm]) || !picker.Take())
      return;
    v1::Trial& trial = *response.add_trials();
    trial.set_batch_id(response.batch_id());
    trial.set_player(market.player_name(player));
    trial.set_arm(market.arm_name(arm));
    trial.set_number(batch.slots().TrialAt(slot).number);
    trial.set_matching(matching + 1);
    trial.set_answered(answer.whole);
    trial.set_missing(answer.missing);
    if (answer.player) trial.set_reward(*answer.player);
    if (answer.arm) trial.set_arm_reward(*answer.arm);
  });
  response.set_total(picker.total());
  for (const bool is_arm : {false, true}) {
    auto& names = is_arm ? *response.mutable_waiting_arms()
                         : *response.mutable_waiting_players();
    for (int32_t index = 0; const bool owes : owing[is_arm ? 1 : 0]) {
      if (owes) response.set_waiting_count(response.waiting_count() + 1);
      if (owes && names.size() < kMostWaitingNamed)
        *names.Add() = NameOf(market, {is_arm, index});
      ++index;
    }
  }
  return absl::OkStatus();
}

absl::Status RateTrial(Study& study, const v1::RateTrialRequest& request,
                       v1::RateTrialResponse& response,
                       const DoneStatus& done) {
  return Rate(study, request.trial(), request.correct(),
              [&response, done](const absl::StatusOr<v1::TellResponse>& told) {
                if (told.ok() && told->has_change())
                  *response.mutable_change() = told->change();
                done(told.status());
              });
}

absl::Status GetOwnTrials(Study& study, Participant caller,
                          v1::GetOwnTrialsResponse& response) {
  ASSIGN_OR_RETURN(const LearnerDriver* driver, study.driver());
  ASSIGN_OR_RETURN(const BatchView batch,
                   BatchView::Open(study, driver->answers().batch_id()));
  const Market& market = batch.market();
  const RewardScale& scale = batch.settings().scale;
  response.set_study_id(study.id());
  response.set_name(NameOf(market, caller));
  response.set_active(driver->running() && !HasLeft(market, caller));
  response.set_minimize(scale.minimize);
  if (scale.bounded()) {
    response.mutable_range()->set_low(scale.low);
    response.mutable_range()->set_high(scale.high);
  }
  // By name, since any other order could show a ranking.
  std::vector<std::tuple<std::string_view, int64_t>> trials;
  const auto add = [&](PairId pair) {
    const Participant partner{!caller.is_arm, caller.is_arm
                                                  ? market.player_of(pair)
                                                  : market.arm_of(pair)};
    size_t room = kMostOwnTrials;
    for (const int64_t slot :
         batch.slots()
             .SlotsOf(market.player_of(pair), market.arm_of(pair))
             .slots()) {
      if (!batch.Owes(caller.is_arm, batch.AnswerAt(slot))) continue;
      trials.emplace_back(NameOf(market, partner),
                          batch.slots().TrialAt(slot).number);
      if (--room == 0) return;
    }
  };
  if (caller.is_arm) {
    std::ranges::for_each(market.pairs_of_arm(caller.index), add);
  } else {
    std::ranges::for_each(market.pairs_of_player(caller.index), add);
  }
  const auto shown = std::min(trials.size(), kMostOwnTrials);
  std::ranges::partial_sort(trials, trials.begin() + static_cast<int>(shown));
  trials.resize(shown);
  for (const auto& [partner, number] : trials) {
    v1::OwnTrial& trial = *response.add_trials();
    trial.set_batch_id(batch.slots().batch_id());
    trial.set_partner(std::string(partner));
    trial.set_number(number);
  }
  return absl::OkStatus();
}

absl::Status RateOwnTrial(Study& study, Participant caller,
                          const v1::RateOwnTrialRequest& request,
                          const DoneStatus& done) {
  ASSIGN_OR_RETURN(const LearnerDriver* driver, study.driver());
  const Market& market = driver->learner().market();
  const v1::OwnTrial& own = request.trial();
  if (HasLeft(market, caller))
    return FailedPrecondition(
        Message("participant_left", "you are no longer in this study"));
  // Each older batch would have to be read from the store.
  if (own.batch_id() < driver->answers().batch_id() - 1) {
    return FailedPrecondition(
        Message("round_closed", "that round has closed")
            .WithRemedy("give your rating to whoever runs the study"));
  }
  v1::Trial trial;
  trial.set_batch_id(own.batch_id());
  trial.set_player(caller.is_arm ? own.partner() : NameOf(market, caller));
  trial.set_arm(caller.is_arm ? NameOf(market, caller) : own.partner());
  trial.set_number(own.number());
  trial.set_missing(request.missing());
  if (request.has_reward())
    caller.is_arm ? trial.set_arm_reward(request.reward())
                  : trial.set_reward(request.reward());
  // Saying "missing" would take back the caller's own half.
  if (request.missing()) {
    ASSIGN_OR_RETURN(const BatchView batch,
                     BatchView::Open(study, own.batch_id()));
    ASSIGN_OR_RETURN(const int64_t slot, batch.FindSlot(trial));
    if (Answer answer = batch.AnswerAt(slot);
        answer.of(caller.is_arm) && !answer.missing)
      return ConflictingAnswer();
  }
  return Rate(study, trial, /*correct=*/false,
              [done](const auto& told) { done(told.status()); });
}

}  // namespace stablemate
