#include "tools/conformance/listener.h"

#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "engine/quote.h"
#include "engine/status_macros.h"
#include "service/listen_address.h"

namespace stablemate::conformance {
namespace {

// An oracle that dials without end must not use up the descriptors.
constexpr size_t kConnectionsKept = 64;

void SwitchOn(int socket, int level, int option) {
  const int on = 1;
  setsockopt(socket, level, option, &on, sizeof(on));
}

}  // namespace

absl::StatusOr<std::unique_ptr<Listener>> Listener::Open(
    const std::string& address) {
  ASSIGN_OR_RETURN(const ListenAddress parsed, ListenAddress::Parse(address));
  const std::string cannot = "cannot listen on " + Quote(address) + ": ";
  if (!parsed.is_local() || address.starts_with("unix:"))
    return absl::InvalidArgumentError(cannot + "expected a loopback HOST:PORT");
  const std::string text = parsed.ToString();
  const size_t colon = text.rfind(':');
  std::string host = text.substr(0, colon);
  if (host.starts_with('[')) host = host.substr(1, host.size() - 2);
  if (host == "localhost") host = "127.0.0.1";

  const addrinfo hints = {.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV,
                          .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error =
          getaddrinfo(host.c_str(), &text[colon + 1], &hints, &found);
      error != 0)
    return absl::InvalidArgumentError(cannot + gai_strerror(error));
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> own(found, freeaddrinfo);

  std::unique_ptr<Listener> listener(new Listener());
  const int port_socket = listener->socket_ =
      socket(own->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  SwitchOn(port_socket, SOL_SOCKET, SO_REUSEADDR);
  sockaddr_in6 bound{};  // IPv4 has its port in the same place.
  socklen_t size = sizeof(bound);
  if (bind(port_socket, own->ai_addr, own->ai_addrlen) != 0 ||
      listen(port_socket, SOMAXCONN) != 0 ||
      getsockname(port_socket, reinterpret_cast<sockaddr*>(&bound), &size) != 0)
    return absl::UnavailableError(cannot +
                                  std::generic_category().message(errno));
  listener->address_ = parsed.WithPort(ntohs(bound.sin6_port));
  return listener;
}

Listener::~Listener() {
  close(socket_);
  for (const int connection : connections_) close(connection);
}

std::optional<int> Listener::Accept(std::chrono::milliseconds timeout) {
  pollfd waiting = {.fd = socket_, .events = POLLIN};
  poll(&waiting, 1, static_cast<int>(timeout.count()));
  const int connection =
      accept4(socket_, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
  if (connection < 0) return std::nullopt;
  SwitchOn(connection, IPPROTO_TCP, TCP_NODELAY);
  const std::scoped_lock lock(mutex_);
  connections_.push_back(fcntl(connection, F_DUPFD_CLOEXEC, 0));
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
