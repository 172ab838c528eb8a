#include "service/study/change_builder.h"

#include <cstddef>

#include "engine/base/number_phrase.h"
#include "service/api/user_message.h"

namespace stablemate {
namespace {

// A page of changes holds less than 1 MiB and one more change, and by default a
// client accepts 4 MiB.
constexpr size_t kMostChangeBytes = 5 << 19;

Message StatusChange(v1::StopReason before, v1::StopReason after) {
  if (after == v1::STOP_REASON_NOISE_CONFLICT)
    return {"study_stopped_by_noise",
            "the study has stopped: its rewards contradict the noise sd"};
  if (after == v1::STOP_REASON_CERTIFIED)
    return {"study_certified", "the study is now certified"};
  const bool is_running = after == v1::STOP_REASON_UNSPECIFIED;
  if (before != v1::STOP_REASON_CERTIFIED) {
    return is_running
               ? Message("study_reopened", "the study is open again")
               : Message("budget_spent", "the study has spent its budget");
  }
  return is_running
             ? Message("certificate_lost",
                       "the study is no longer certified, and is open again")
             : Message("certificate_lost_and_budget_spent",
                       "the study is no longer certified, and has spent its "
                       "budget");
}

}  // namespace

void ChangeBuilder::Add(Message difference) {
  if (std::ssize(differences_) < kMostListed) {
    differences_.push_back(std::move(difference));
  } else {
    ++unlisted_;
  }
}

void ChangeBuilder::AddConsequences(const v1::Progress& before,
                                    const v1::Progress& after) {
  if (after.batches() > before.batches() && before.pending_rewards() > 0) {
    consequences_.push_back(
        {"batch_closed_early",
         "batch {batch} has closed with {trials} unanswered; a reward that "
         "still comes counts as history",
         after.batches(),
         CountedPhrase("trials", before.pending_rewards(), "trial")});
  }
  if (before.stop_reason() != after.stop_reason())
    consequences_.push_back(
        StatusChange(before.stop_reason(), after.stop_reason()));
}

v1::Change ChangeBuilder::Build() const {
  v1::Change change;
  for (const Message& message : differences_)
    *change.add_messages() = ToProto(message);
  if (unlisted_ > 0) {
    *change.add_messages() =
        ToProto(Message("more_changes", "and {count} more", unlisted_));
  }
  for (const Message& message : consequences_)
    *change.add_messages() = ToProto(message);
  for (const Message& message : warnings_)
    *change.add_warning_messages() = ToProto(message);
  return change;
}

v1::Change WithText(v1::Change change) {
  change.clear_lines();
  change.clear_warnings();
  for (const v1::UserMessage& message : change.messages())
    change.add_lines(FromProto(message).Text());
  for (const v1::UserMessage& message : change.warning_messages())
    change.add_warnings(FromProto(message).Text());
  if (change.ByteSizeLong() > kMostChangeBytes) {
    change.clear_messages();
    change.clear_warning_messages();
  }
  return change;
}

}  // namespace stablemate
