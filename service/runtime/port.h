// A Port owns the sockets on which one address listens. It is thread-safe.
//
// gRPC's own listener is content with some of a name's addresses, opens IPv6
// for 0.0.0.0, and does not say why it failed.

#ifndef SERVICE_RUNTIME_PORT_H_
#define SERVICE_RUNTIME_PORT_H_

#include <poll.h>

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "service/runtime/listen_address.h"

namespace stablemate {

class Port {
 public:
  // Takes each of the name's addresses that this machine has. Unavailable, with
  // the bare cause, if one is in use or there is none.
  static absl::StatusOr<std::unique_ptr<Port>> Open(
      const ListenAddress& address);
  ~Port();

  // With the number that the system chose, if 0 was asked for.
  const std::string& address() const { return address_; }

  // A non-blocking socket that the caller owns, if one arrives in time.
  // ResourceExhausted if the process has no room for it; it then stays queued.
  absl::StatusOr<std::optional<int>> Accept(
      std::chrono::milliseconds timeout) const;

  // Refuses further connections, and wakes Accept().
  void Shut() const;

 private:
  Port() = default;

  // Returns errno, or 0.
  int Listen(const SocketAddress& address);

  std::vector<pollfd> sockets_;
  std::string address_;
  std::string socket_file_;
};

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_PORT_H_
