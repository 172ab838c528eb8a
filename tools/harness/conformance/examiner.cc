#include "tools/harness/conformance/examiner.h"

#include <algorithm>
#include <ctime>
#include <utility>

#include "absl/strings/str_cat.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "tools/harness/conformance/reward_rule.h"

namespace stablemate::conformance {
namespace {

constexpr size_t kLongestOracleId = 128;

// For responses that hold different fields, in the order of handling.
void Combine(std::vector<v1::ExchangeResponse>& responses) {
  if (responses.empty()) return;
  for (size_t i = 1; i < responses.size(); ++i)
    responses.front().MergeFrom(responses[i]);
  responses.resize(1);
}

}  // namespace

Examiner::Examiner(const Case& test_case) : case_(test_case), sheet_(case_) {
  created_.set_id(case_.name);
  created_.set_player_count(static_cast<int32_t>(case_.players.size()));
  created_.set_arm_count(static_cast<int32_t>(case_.arms.size()));
  created_.set_pair_count(created_.player_count() * created_.arm_count());
  created_.mutable_create_time()->set_seconds(std::time(nullptr));
  v1::Settings& settings = *created_.mutable_settings();
  settings.set_algorithm(v1::ALGORITHM_CERTIFIED);
  settings.set_delta(0.1);
  settings.mutable_reward_range()->set_high(kHighestReward);
  settings.set_max_matchings(10'000'000);
  settings.set_two_sided(case_.two_sided);
  OpenBatch();
}

Reply Examiner::Handle(const v1::ExchangeRequest& request, int& stream) {
  const std::scoped_lock lock(mutex_);
  if (stream != 0 && stream != streams_)
    return {.ending = absl::AbortedError("a newer stream has attached")};
  Reply reply;
  absl::Status status;
  if (fault_) {
    status = Invalid(*fault_);
  } else if (stream == 0) {
    status = Attach(request.attach(), reply);
    stream = ++streams_;
  } else if (request.has_report()) {
    status = Report(request.report(), reply);
  } else {
    status = Invalid("every message after `attach` must be a report");
  }
  if (!status.ok()) {
    fault_ = static_cast<std::string>(status.message());
    return {.ending = status};
  }
  if (case_.combines_fields) Combine(reply.responses);
  return reply;
}

absl::Status Examiner::Attach(const v1::Attach& attach, Reply& reply) {
  if (!attach.players().empty() &&
      !std::ranges::is_permutation(attach.players(), case_.players)) {
    return Invalid(
        "`attach.players` must be empty or name all the study's players");
  }
  if (attach.oracle_id().size() > kLongestOracleId)
    return Invalid("`oracle_id` is over 128 bytes long");
  if (dropped_ && attach.oracle_id() != oracle_id_) {
    return Invalid("`oracle_id` changed from ", Quote(oracle_id_), " to ",
                   Quote(attach.oracle_id()), " on reconnecting");
  }
  if (finished_ && case_.judges_ending)
    return Invalid("it attached again after `finished`");
  oracle_id_ = attach.oracle_id();
  dropped_ = false;
  for (v1::Description& part : Describe())
    *reply.responses.emplace_back().mutable_description() = std::move(part);
  if (finished_) {
    SendFinished(reply);
  } else if (streams_ == 0) {
    OfferBatch(reply);
  } else {
    OfferOpenTrials(reply);
  }
  return absl::OkStatus();
}

absl::Status Examiner::Report(const v1::Report& report, Reply& reply) {
  if (report.batch_id() < 1 || report.batch_id() > batch_id_) {
    return Invalid("a report has `batch_id` ", report.batch_id(),
                   ", which was not sent");
  }
  ASSIGN_OR_RETURN(const std::vector<Slot*> slots, sheet_.Mark(report));
  if (report.batch_id() == batch_id_ && !slots.empty()) {
    switch (std::exchange(twist_, Twist::kNone)) {
      case Twist::kNone:
        break;
      case Twist::kResend:
        OfferOpenTrials(reply);
        break;
      case Twist::kDropConnection:
        dropped_ = reply.drop_connection = true;
        reply.ending = Unavailable("the connection was dropped");
        return absl::OkStatus();
      case Twist::kRivalTookOne:
        slots.front()->standing = Standing::kTakenByRival;
        break;
      case Twist::kRivalTookAll:
        sheet_.GiveOpenTrialsToRival();
        break;
    }
  }
  v1::Receipt receipt;
  receipt.set_batch_id(report.batch_id());
  if (std::ranges::count(slots, Standing::kTakenByRival, &Slot::standing) > 0) {
    receipt.mutable_refusal()->set_code(
        static_cast<int32_t>(absl::StatusCode::kAlreadyExists));
    receipt.mutable_refusal()->set_message(
        "a trial already has an answer from another oracle");
  } else {
    for (Slot* slot : slots) {
      if (std::exchange(slot->standing, Standing::kStored) == Standing::kOpen)
        receipt.set_accepted(receipt.accepted() + 1);
    }
    receipt.set_duplicates(std::ssize(slots) - receipt.accepted());
  }
  return ContinueAfter(receipt, reply);
}

absl::Status Examiner::ContinueAfter(const v1::Receipt& receipt, Reply& reply) {
  *reply.responses.emplace_back().mutable_receipt() = receipt;
  if (!sheet_.OpenTrials().empty()) {
    if (receipt.has_refusal() && receipt.batch_id() == batch_id_)
      OfferOpenTrials(reply);
  } else if (batch_id_ < std::ssize(case_.batches)) {
    OpenBatch();
    OfferBatch(reply);
  } else {
    RETURN_IF_ERROR(sheet_.CheckTrialsDiffer());
    finished_ = true;
    SendFinished(reply);
  }
  return absl::OkStatus();
}

void Examiner::OpenBatch() {
  const BatchPlan& plan = case_.batches[batch_id_++];
  twist_ = plan.twist;
  parts_.clear();
  for (const Question& question : plan.matchings) {
    if (parts_.empty() || plan.in_parts)
      parts_.emplace_back().set_id(batch_id_);
    *parts_.back().add_matchings() = sheet_.Ask(question, batch_id_);
  }
}

void Examiner::OfferBatch(Reply& reply) const {
  for (const v1::Batch& part : parts_)
    *reply.responses.emplace_back().mutable_batch() = part;
}

// One matching for each trial, which defeats a cache that is keyed by matching.
void Examiner::OfferOpenTrials(Reply& reply) const {
  v1::Batch& batch = *reply.responses.emplace_back().mutable_batch();
  batch.set_id(batch_id_);
  for (const Trial& trial : sheet_.OpenTrials()) {
    v1::Matching& matching = *batch.add_matchings();
    matching.add_players(trial.player);
    matching.add_arms(trial.arm);
    matching.add_asked_before(trial.number);
    matching.set_repeats(1);
  }
}

void Examiner::SendFinished(Reply& reply) const {
  *reply.responses.emplace_back().mutable_finished() = Study().progress();
  reply.ending = absl::OkStatus();
}

v1::Study Examiner::Study() const {
  v1::Study study = created_;
  v1::Progress& progress = *study.mutable_progress() = sheet_.CountRewards();
  progress.set_status(finished_ ? v1::STUDY_STATUS_CERTIFIED
                                : v1::STUDY_STATUS_RUNNING);
  progress.set_batches(finished_ ? batch_id_ : batch_id_ - 1);
  progress.set_rounds(progress.batches());
  for (int64_t batch = 0; batch < progress.batches(); ++batch) {
    for (const Question& question : case_.batches[batch].matchings)
      progress.set_matchings(progress.matchings() + question.repeats);
  }
  return study;
}

std::vector<v1::Description> Examiner::Describe() const {
  std::vector<v1::Description> parts(1);
  *parts.front().mutable_study() = Study();
  const auto part_with_room = [&]() -> v1::Description& {
    const v1::Description& last = parts.back();
    if (case_.description_in_parts &&
        last.players_size() + last.arms_size() == 2)
      parts.emplace_back();
    return parts.back();
  };
  for (const std::string& name : case_.players)
    part_with_room().add_players(name);
  for (const std::string& name : case_.arms) part_with_room().add_arms(name);
  return parts;
}

std::vector<v1::Description> Examiner::DescriptionParts() const {
  const std::scoped_lock lock(mutex_);
  return Describe();
}

// Nothing is learned: the matching is the first one that was asked.
v1::ReadResultResponse Examiner::Result() const {
  const std::scoped_lock lock(mutex_);
  v1::ReadResultResponse result;
  *result.mutable_study() = Study();
  for (const auto& [player, arm] : case_.batches[0].matchings[0].pairs) {
    v1::Match& match = *result.add_matches();
    match.set_player(case_.players[player]);
    match.set_arm(case_.arms[arm]);
    *match.mutable_estimate() =
        sheet_.EstimateOf(player, arm, v1::SIDE_PLAYERS);
    if (case_.two_sided) {
      *match.mutable_arm_estimate() =
          sheet_.EstimateOf(player, arm, v1::SIDE_ARMS);
    }
  }
  return result;
}

void Examiner::Fail(const std::string& cause) {
  const std::scoped_lock lock(mutex_);
  if (!fault_) fault_ = cause;
}

std::optional<std::string> Examiner::fault() const {
  const std::scoped_lock lock(mutex_);
  return fault_;
}

bool Examiner::finished() const {
  const std::scoped_lock lock(mutex_);
  return finished_;
}

std::string Examiner::Awaited() const {
  const std::scoped_lock lock(mutex_);
  if (streams_ == 0) return "attach";
  if (dropped_) return "reconnect";
  const std::vector<Trial> open = sheet_.OpenTrials();
  if (open.empty()) return "exit after `finished`";
  return absl::StrCat(
      "answer ", sheet_.Place(open.front()),
      open.size() > 1 ? absl::StrCat(" and ", open.size() - 1, " more") : "",
      " in batch ", batch_id_);
}

}  // namespace stablemate::conformance
