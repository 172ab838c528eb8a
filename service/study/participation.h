// What a study keeps for its participants: their links, and the ratings that
// wait for the other side's. It is the sum of the entries that it was given,
// and the Study stores each before it applies it. Not thread-safe.
//
// A link's secret is STUDY~CODE. The code is one AES block, under a key of the
// study's own, that holds the participant and how often its link was revoked.
// So no link is stored, a code does not show its holder's place in any list,
// and a guess is right with a chance below 2^-110.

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

struct Participant {
  bool is_arm = false;
  int32_t index = 0;

  auto operator<=>(const Participant&) const = default;
};

class Participation {
 public:
  // The entry that a study needs before it has links.
  static absl::StatusOr<store::Participation> NewKey();
  // The id that a secret claims to be of.
  static std::string StudyOf(std::string_view secret);

  void Apply(const store::Participation& entry);

  bool has_links() const { return !key_.empty(); }
  absl::StatusOr<std::string> SecretOf(const std::string& study,
                                       Participant holder) const;
  // Empty unless `secret` is a present link of the study.
  std::optional<Participant> HolderOf(std::string_view secret) const;

  // Null if there is none. One may outlast its trial's answer.
  const store::HalfRating* FindHalfRating(const TrialKey& trial) const;
  bool HasHalfRatings(int64_t batch) const;
  // AlreadyExists, in words that follow the trial's, if its half differs.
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
