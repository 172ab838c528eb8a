#include "service/study/study_reservation.h"

#include <algorithm>

#include "engine/base/status_macros.h"
#include "service/api/convert.h"
#include "service/api/history.h"

namespace stablemate {

int64_t StudyBytes(const v1::Study& study) {
  constexpr int kMostClaims = 2048;
  constexpr int kClaimBytes = 352;
  const int64_t agents = study.player_count() + study.arm_count();
  const int means = study.pair_count() * (study.settings().two_sided() ? 2 : 1);
  const int claims = AlgorithmOf(study.settings()).remembers_claims
                         ? std::min(means, kMostClaims)
                         : 0;
  return (16 << 10) + agents * (kMaxNameBytes + 100) +
         int64_t{study.pair_count()} * 200 + int64_t{claims} * kClaimBytes;
}

absl::StatusOr<StudyReservation> StudyReservation::ForNew(
    const ServerQuotas& quotas, const v1::Study& study) {
  StudyReservation reservation(quotas);
  RETURN_IF_ERROR(reservation.place_.Grow(1));
  RETURN_IF_ERROR(reservation.memory_.Grow(StudyBytes(study)));
  return reservation;
}

StudyReservation StudyReservation::ForStored(const ServerQuotas& quotas,
                                             const v1::Study& study) {
  StudyReservation reservation(quotas);
  reservation.place_.Set(1);
  reservation.memory_.Set(StudyBytes(study));
  return reservation;
}

void StudyReservation::Recount(const v1::Study& study,
                               const LearnerDriver& driver) {
  const Learner& learner = driver.learner();
  const int64_t former_pairs =
      learner.market().num_pairs() - study.pair_count();
  // Only a study with history keeps its own tallies apart.
  int64_t bytes = StudyBytes(study) + driver.answers().bytes() +
                  former_pairs * 100 +
                  std::ssize(learner.state().own_tallies.players) * 48;
  for (const HistorySet& set : learner.state().history)
    bytes += HistoryBytes(set);
  memory_.Set(bytes);
}

void StudyReservation::Release() {
  place_.Set(0);
  memory_.Set(0);
  in_store_.Set(0);
}

}  // namespace stablemate
