// A StudyReservation is one study's share of the server's quotas: one of the
// places for studies, and an estimate of the study's memory. It is not
// thread-safe.
//
// The study's ClosedBatches and StoredParticipation reserve their own memory.

#ifndef SERVICE_STUDY_STUDY_RESERVATION_H_
#define SERVICE_STUDY_STUDY_RESERVATION_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "service/runtime/server_quotas.h"
#include "service/study/learner_driver.h"
#include "stablemate/v1/study.pb.h"

namespace stablemate {

// An estimate of the memory of a study of this size, without its open batch.
int64_t StudyBytes(const v1::Study& study);

class StudyReservation {
 public:
  // ResourceExhausted if the server has no room for another study of this size.
  static absl::StatusOr<StudyReservation> ForNew(const ServerQuotas& quotas,
                                                 const v1::Study& study);
  // Ignores the limits, because a lower limit must not hide a stored study.
  static StudyReservation ForStored(const ServerQuotas& quotas,
                                    const v1::Study& study);

  // Reserves more memory for a change that has not been made yet.
  // ResourceExhausted if the server has no room. The next Recount() replaces
  // this amount.
  absl::Status Grow(int64_t bytes) { return memory_.Grow(bytes); }
  // Reserves the memory that the study now uses, even beyond the limit.
  void Recount(const v1::Study& study, const LearnerDriver& driver);
  // Reserves the memory that the store holds for the study.
  void SetBytesInStore(int64_t bytes) { in_store_.Set(bytes); }
  // Gives everything back.
  void Release();

 private:
  explicit StudyReservation(const ServerQuotas& quotas)
      : place_(quotas.held), memory_(quotas.memory), in_store_(quotas.memory) {}

  Reservation place_;
  Reservation memory_;
  Reservation in_store_;
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_STUDY_RESERVATION_H_
