// A loopback port whose connections can be cut, unlike gRPC's. Thread-safe.

#ifndef TOOLS_HARNESS_CONFORMANCE_LISTENER_H_
#define TOOLS_HARNESS_CONFORMANCE_LISTENER_H_

#include <chrono>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "service/runtime/port.h"

namespace stablemate::conformance {

class Listener {
 public:
  // InvalidArgument unless `address` is a TCP address on loopback.
  static absl::StatusOr<std::unique_ptr<Listener>> Open(
      const std::string& address);
  ~Listener();

  const std::string& address() const { return port_->address(); }

  // A non-blocking socket that the caller owns, if one arrives in time.
  std::optional<int> Accept(std::chrono::milliseconds timeout);
  // Cuts the connections without a goodbye, as a server's crash would.
  void DropConnections();

 private:
  Listener() = default;

  std::unique_ptr<Port> port_;
  std::mutex mutex_;
  std::deque<int> connections_;  // Duplicates of the newest sockets.
};

}  // namespace stablemate::conformance

#endif  // TOOLS_HARNESS_CONFORMANCE_LISTENER_H_
