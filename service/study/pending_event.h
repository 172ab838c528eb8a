// A PendingEvent is a change of a study that is being made, other than a new
// answer to its open batch. It collects the event's row for the study's record,
// and the messages that describe it. Use it within one task on the study's
// strand.
//
//   PendingEvent event(StoredEvent::Kind::kNoise, *driver);
//   event.change().Add(...);
//   driver->Apply(scale);
//   event.Commit(study, {.payload = &settings}, done);

#ifndef SERVICE_STUDY_PENDING_EVENT_H_
#define SERVICE_STUDY_PENDING_EVENT_H_

#include "service/store/store.h"
#include "service/study/change_builder.h"
#include "service/study/study.h"

namespace stablemate {

class PendingEvent {
 public:
  // Construct it before the event changes `driver`.
  PendingEvent(StoredEvent::Kind kind, const LearnerDriver& driver)
      : driver_(driver), before_(driver.progress()), stored_{.kind = kind} {
    PlaceAtPresentBatch();
  }

  StoredEvent& stored() { return stored_; }
  ChangeBuilder& change() { return change_; }

  // Sets the event's position in the record. Call it again if a batch must come
  // before the event and has closed since the constructor ran.
  void PlaceAtPresentBatch() {
    stored_.batch = driver_.answers().batch_id();
    stored_.details.set_batch_was_open(driver_.running());
  }

  // Commits the event and the learner, together with what `write` holds.
  void Commit(Study& study, StoreWrite write, const Done<v1::Change>& done);

 private:
  const LearnerDriver& driver_;
  v1::Progress before_;
  StoredEvent stored_;
  ChangeBuilder change_;
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_PENDING_EVENT_H_
