// StoredParticipation keeps one study's Participation in step with the store.
// It loads the entries when they are first needed, and stores each new entry
// before applying it. Use it only on the study's strand.

#ifndef SERVICE_STUDY_STORED_PARTICIPATION_H_
#define SERVICE_STUDY_STORED_PARTICIPATION_H_

#include <memory>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "service/study/done.h"
#include "service/study/participation.h"
#include "service/study/resources.h"

namespace stablemate {

class StoredParticipation {
 public:
  StoredParticipation(const Resources& resources, std::string study_id)
      : store_(*resources.store),
        study_id_(std::move(study_id)),
        memory_(resources.memory) {}

  absl::StatusOr<const Participation*> Get();
  // This object must live until `done` has been called.
  void Add(const store::Participation& entry, Strand& strand,
           const DoneStatus& done);
  // Frees the memory of a study that was deleted.
  void Clear();

 private:
  Store& store_;
  const std::string study_id_;
  Reservation memory_;
  std::unique_ptr<Participation> loaded_;
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_STORED_PARTICIPATION_H_
