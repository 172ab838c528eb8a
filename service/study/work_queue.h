// A WorkQueue shares the matchings of one batch among the workers of a pool. A
// worker leases one range of matchings at a time. It holds them until it
// answers them, it leaves, or its lease expires. LearnerDriver keeps one queue
// for the open batch. It is not thread-safe.

#ifndef SERVICE_STUDY_WORK_QUEUE_H_
#define SERVICE_STUDY_WORK_QUEUE_H_

#include <map>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/time/time.h"
#include "service/study/batch_layout.h"

namespace stablemate {

// InvalidArgument for a negative size or time.
absl::Status CheckLease(const v1::Lease& lease);

class WorkQueue {
 public:
  // Writes the unanswered trials in a range of matchings, and moves the cursor
  // past them. Returns false if there are none.
  using PartWriter = absl::FunctionRef<bool(LayoutCursor&, v1::Batch&)>;

  // Writes the unanswered trials that the worker holds, or else the next that
  // nobody holds, and leases them to it from `now`. False if there are none.
  bool Take(const std::string& worker, const v1::Lease& terms, absl::Time now,
            PartWriter write, v1::Batch& part);
  // Writes the unanswered trials that the worker holds, if there are any.
  bool Peek(const std::string& worker, PartWriter write, v1::Batch& part) const;
  // Ends the worker's lease, so that others can take its matchings.
  void Release(const std::string& worker);

  // No lease runs out before this.
  absl::Time next_expiry() const { return next_expiry_; }

 private:
  struct Lease {
    LayoutCursor matchings;
    absl::Time expiry;
  };

  void Expire(absl::Time now);

  std::map<std::string, Lease> leases_;  // By worker.
  // The ranges that no worker holds. The last is leased first, so that
  // matchings which were given back do not delay the end of the batch.
  std::vector<LayoutCursor> free_ = {LayoutCursor()};
  absl::Time next_expiry_ = absl::InfiniteFuture();
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_WORK_QUEUE_H_
