#include "service/study/work_queue.h"

#include <algorithm>

#include "engine/base/status_macros.h"

namespace stablemate {

absl::Status CheckLease(const v1::Lease& lease) {
  if (lease.matchings() < 0)
    return Invalid(Message("bad_lease_matchings",
                           "a lease's matchings must not be negative"));
  if (!(lease.seconds() >= 0 && lease.seconds() <= 1e9))
    return Invalid(
        Message("bad_lease_seconds",
                "a lease's seconds must be from 0 to 1e9, not {seconds}",
                lease.seconds()));
  return absl::OkStatus();
}

bool WorkQueue::Peek(const std::string& worker, PartWriter write,
                     v1::Batch& part) const {
  const auto found = leases_.find(worker);
  if (found == leases_.end()) return false;
  LayoutCursor cursor = found->second.matchings;
  return write(cursor, part);
}

bool WorkQueue::Take(const std::string& worker, const v1::Lease& terms,
                     absl::Time now, PartWriter write, v1::Batch& part) {
  const absl::Time expiry =
      now +
      (terms.seconds() > 0 ? absl::Seconds(terms.seconds()) : absl::Hours(1));
  bool has_work = Peek(worker, write, part);
  if (!has_work) {
    leases_.erase(worker);
    Expire(now);
  }
  while (!has_work && !free_.empty()) {
    LayoutCursor& source = free_.back();
    const int64_t wanted = source.next + std::max(terms.matchings(), 1);
    LayoutCursor cursor{source.next, std::min(source.end, wanted)};
    has_work = write(cursor, part);
    if (has_work) leases_[worker].matchings = {source.next, cursor.next};
    source.next = cursor.next;
    // The writer cuts a cursor short at the end of the batch.
    if (cursor.end < wanted) source.end = cursor.end;
    if (source.at_end()) free_.pop_back();
  }
  if (!has_work) return false;
  leases_[worker].expiry = expiry;
  next_expiry_ = std::min(next_expiry_, expiry);
  return true;
}

void WorkQueue::Release(const std::string& worker) {
  if (const auto lease = leases_.extract(worker))
    free_.push_back(lease.mapped().matchings);
}

void WorkQueue::Expire(absl::Time now) {
  if (now < next_expiry_) return;
  next_expiry_ = absl::InfiniteFuture();
  std::erase_if(leases_, [&](const auto& entry) {
    const auto& [matchings, expiry] = entry.second;
    if (expiry <= now) {
      free_.push_back(matchings);
    } else {
      next_expiry_ = std::min(next_expiry_, expiry);
    }
    return expiry <= now;
  });
}

}  // namespace stablemate
