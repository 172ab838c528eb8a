// A Quota counts the use of a limited resource of the server, such as memory or
// open streams. Studies and streams take from it through a Reservation, and are
// refused, not kept waiting, when it is full. A Quota is thread-safe.

#ifndef SERVICE_RUNTIME_QUOTA_H_
#define SERVICE_RUNTIME_QUOTA_H_

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "engine/base/status_macros.h"

namespace stablemate {

class Quota {
 public:
  // `what` completes "the server is at its limit of N ...".
  Quota(int64_t limit, std::string what)
      : limit_(limit), what_(std::move(what)) {}

  int64_t used() const { return used_; }

 private:
  friend class Reservation;

  const int64_t limit_;
  const std::string what_;
  std::atomic<int64_t> used_ = 0;
};

// A Reservation is one holder's share of a Quota. Its destructor gives the
// share back. It is not thread-safe.
class Reservation {
 public:
  explicit Reservation(std::shared_ptr<Quota> quota)
      : quota_(std::move(quota)) {}
  Reservation(Reservation&& other) noexcept
      : quota_(std::move(other.quota_)), amount_(other.amount_) {}
  Reservation& operator=(Reservation&&) = delete;
  ~Reservation() {
    if (quota_ != nullptr) Set(0);
  }

  // Adds `more` to the share. ResourceExhausted, with nothing changed, if the
  // quota has no room.
  absl::Status Grow(int64_t more) {
    int64_t used = quota_->used_;
    do {
      if (more > quota_->limit_ - used) {
        return ResourceExhausted(
            Message("server_at_limit",
                    "the server is at its limit of {limit} {resource}",
                    quota_->limit_, quota_->what_));
      }
    } while (!quota_->used_.compare_exchange_weak(used, used + more));
    amount_ += more;
    return absl::OkStatus();
  }

  // Sets the share, even beyond the limit. Use it for something that already
  // exists and cannot be refused.
  void Set(int64_t amount) {
    quota_->used_ += amount - std::exchange(amount_, amount);
  }

 private:
  std::shared_ptr<Quota> quota_;
  int64_t amount_ = 0;
};

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_QUOTA_H_
