#include "service/study/stored_participation.h"

#include <vector>

#include "engine/base/status_macros.h"

namespace stablemate {

absl::StatusOr<const Participation*> StoredParticipation::Get() {
  if (loaded_ != nullptr) return loaded_.get();
  ASSIGN_OR_RETURN(const std::vector<store::Participation> entries,
                   store_.LoadParticipation(study_id_));
  loaded_ = std::make_unique<Participation>();
  for (const store::Participation& entry : entries) loaded_->Apply(entry);
  memory_.Set(loaded_->bytes());
  return loaded_.get();
}

void StoredParticipation::Add(const store::Participation& entry, Strand& strand,
                              const DoneStatus& done) {
  if (const absl::Status status = Get().status(); !status.ok())
    return done(status);
  store_.AddParticipation(study_id_, entry, strand,
                          [this, entry, done](const absl::Status& status) {
                            if (status.ok()) loaded_->Apply(entry);
                            memory_.Set(loaded_->bytes());
                            done(status);
                          });
}

void StoredParticipation::Clear() {
  loaded_.reset();
  memory_.Set(0);
}

}  // namespace stablemate
