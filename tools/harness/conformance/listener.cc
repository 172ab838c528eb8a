#include "tools/harness/conformance/listener.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <utility>

#include "engine/base/status_macros.h"
#include "service/runtime/listen_address.h"

namespace stablemate::conformance {
namespace {

// An oracle that dials without end must not use up the descriptors.
constexpr size_t kConnectionsKept = 64;

}  // namespace

absl::StatusOr<std::unique_ptr<Listener>> Listener::Open(
    const std::string& address) {
  ASSIGN_OR_RETURN(const ListenAddress parsed, ListenAddress::Parse(address));
  const Phrase cannot("cannot listen on {address}: ", Name{address});
  if (!parsed.is_local() || address.starts_with("unix:"))
    return Invalid(
        Message("address_not_loopback", "expected a loopback HOST:PORT")
            .WithPrefix(cannot));
  absl::StatusOr<std::unique_ptr<Port>> port = Port::Open(parsed);
  if (!port.ok())
    return ErrorStatus(absl::StatusCode::kUnavailable,
                       MessageOf(port.status()).WithPrefix(cannot));
  std::unique_ptr<Listener> listener(new Listener());
  listener->port_ = *std::move(port);
  return listener;
}

Listener::~Listener() {
  for (const int connection : connections_) close(connection);
}

std::optional<int> Listener::Accept(std::chrono::milliseconds timeout) {
  const std::optional<int> connection =
      port_->Accept(timeout).value_or(std::nullopt);
  if (!connection) return std::nullopt;
  const std::scoped_lock lock(mutex_);
  connections_.push_back(fcntl(*connection, F_DUPFD_CLOEXEC, 0));
  if (connections_.size() > kConnectionsKept) {
    close(connections_.front());
    connections_.pop_front();
  }
  return connection;
}

void Listener::DropConnections() {
  const std::scoped_lock lock(mutex_);
  for (const int connection : connections_) shutdown(connection, SHUT_RDWR);
}

}  // namespace stablemate::conformance
