// A Port owns the sockets on which one address listens. It is thread-safe.
//
// It replaces gRPC's own listener, which succeeds with only some of a host
// name's addresses, opens IPv6 for 0.0.0.0, and does not say why it failed.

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
  // Listens on each of the host's addresses that this machine has. Unavailable
  // if one is in use, or if there is none. The error gives only the cause, and
  // the caller adds the address.
  static absl::StatusOr<std::unique_ptr<Port>> Open(
      const ListenAddress& address);
  ~Port();

  // The address, with the port that the system chose if port 0 was asked for.
  const std::string& address() const { return address_; }

  // Returns a non-blocking socket that the caller owns, or nothing if no
  // connection arrives within `timeout`. ResourceExhausted if the process has
  // no free descriptor or memory. The connection then stays queued.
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
