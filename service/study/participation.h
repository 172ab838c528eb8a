// Participation holds a study's links and its half ratings. A link lets one
// participant rate their own trials. A half rating is one side's reward of a
// two-sided trial, which waits for the other side's. The state is built by
// applying stored entries in order. It is not thread-safe.
//
// A link's secret is STUDY~CODE. The code is one AES block, encrypted with the
// study's own key. The block holds the participant, and how often their link
// was revoked. So no link is stored, a code does not reveal its holder's index,
// and a guess is right with a probability below 2^-110.

#ifndef SERVICE_STUDY_PARTICIPATION_H_
#define SERVICE_STUDY_PARTICIPATION_H_

#include <compare>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "service/store/record.pb.h"
#include "service/study/batch_slots.h"

namespace stablemate {

// A player or an arm.
struct Participant {
  bool is_arm = false;
  int32_t index = 0;

  auto operator<=>(const Participant&) const = default;
};

class Participation {
 public:
  // Makes the entry with a random key, which a study needs before it has links.
  static absl::StatusOr<store::Participation> NewKey();
  // The study id at the start of a secret. The secret may still be wrong.
  static std::string StudyOf(std::string_view secret);

  void Apply(const store::Participation& entry);

  bool has_links() const { return !key_.empty(); }
  absl::StatusOr<std::string> SecretOf(const std::string& study,
                                       Participant holder) const;
  // The holder of a link. Empty if the secret is wrong, or the link was
  // revoked.
  std::optional<Participant> HolderOf(std::string_view secret) const;

  // The half rating of a trial, or null. It may still be there after the trial
  // is fully answered.
  const store::HalfRating* FindHalfRating(const TrialKey& trial) const;
  bool HasHalfRatings(int64_t batch) const;
  // AlreadyExists if the trial has a half rating that differs from these
  // rewards. The message is worded to follow the trial's name.
  absl::Status CheckAgainstHalfRating(const TrialKey& trial, double reward,
                                      double arm_reward) const;

  int64_t bytes() const {
    return std::ssize(revocations_) * 48 + std::ssize(half_ratings_) * 128;
  }

 private:
  std::string PlainCode(Participant holder) const;

  std::string key_;
  std::map<Participant, int32_t> revocations_;
  std::map<TrialKey, store::HalfRating> half_ratings_;
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_PARTICIPATION_H_
