#include "service/study/pending_event.h"

#include <google/protobuf/util/time_util.h>

#include "absl/time/clock.h"
#include "service/runtime/log.h"

namespace stablemate {

void PendingEvent::Commit(Study& study, StoreWrite write,
                          const Done<v1::Change>& done) {
  change_.AddConsequences(before_, driver_.progress());
  v1::Change change = change_.Build();
  *change.mutable_time() =
      google::protobuf::util::TimeUtil::NanosecondsToTimestamp(
          absl::GetCurrentTimeNanos());
  write.learner = &driver_.learner();
  write.event = &stored_;
  write.change = &change;
  study.Commit(write, [&study, done,
                       reply = WithText(change)](const absl::Status& status) {
    if (!status.ok()) return done(status);
    Log(LogLevel::kInfo, "study_changed",
        {{"study", study.id()}, {"first_line", reply.lines(0)}});
    done(reply);
  });
}

}  // namespace stablemate
