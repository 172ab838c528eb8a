#include "service/runtime/port.h"

#include <netinet/tcp.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

constexpr int kSocketFlags = SOCK_NONBLOCK | SOCK_CLOEXEC;

void SetOption(int socket, int level, int option, int value) {
  setsockopt(socket, level, option, &value, sizeof(value));
}

Message WhyNotListening(int error) {
  if (error == EADDRINUSE) return {"address_in_use", "the address is in use"};
  if (error == EADDRNOTAVAIL)
    return {"address_not_local", "the address is not this machine's"};
  return {"cannot_listen", "{cause}", std::generic_category().message(error)};
}

absl::Status Refusal(int error) {
  return ErrorStatus(absl::StatusCode::kUnavailable, WhyNotListening(error));
}

// A server that was killed leaves its socket's file behind.
void RemoveIfAbandoned(const SocketAddress& address) {
  std::error_code ignored;
  if (!std::filesystem::is_socket(address.file.sun_path, ignored)) return;
  const int probe = socket(AF_UNIX, SOCK_STREAM | kSocketFlags, 0);
  if (connect(probe, &address.any, sizeof(address.file)) != 0 &&
      errno == ECONNREFUSED)
    unlink(address.file.sun_path);
  close(probe);
}

}  // namespace

absl::StatusOr<std::unique_ptr<Port>> Port::Open(const ListenAddress& address) {
  ASSIGN_OR_RETURN(std::vector<SocketAddress> resolved, address.Resolve());
  std::unique_ptr<Port> port(new Port());
  SocketAddress bound{};
  int error = 0;
  for (SocketAddress& each : resolved) {
    if (each.any.sa_family == AF_UNIX) RemoveIfAbandoned(each);
    // IPv6 has its port in the same place.
    if (!port->sockets_.empty()) each.ipv4.sin_port = bound.ipv4.sin_port;
    error = port->Listen(each);
    if (error == EADDRNOTAVAIL || error == EAFNOSUPPORT) continue;
    if (error != 0) return Refusal(error);
    if (each.any.sa_family == AF_UNIX) port->socket_file_ = each.file.sun_path;
    socklen_t size = sizeof(bound);
    getsockname(port->sockets_.back().fd, &bound.any, &size);
  }
  if (port->sockets_.empty()) return Refusal(error);
  port->address_ = address.WithPort(ntohs(bound.ipv4.sin_port));
  return port;
}

int Port::Listen(const SocketAddress& address) {
  const int family = address.any.sa_family;
  const int listener = socket(family, SOCK_STREAM | kSocketFlags, 0);
  if (listener < 0) return errno;
  SetOption(listener, SOL_SOCKET, SO_REUSEADDR, 1);
  // [::] means every address, whatever the system's default.
  if (family == AF_INET6) SetOption(listener, IPPROTO_IPV6, IPV6_V6ONLY, 0);
  if (bind(listener, &address.any, sizeof(address.file)) != 0 ||
      listen(listener, SOMAXCONN) != 0) {
    const int error = errno;
    close(listener);
    return error;
  }
  sockets_.push_back({.fd = listener, .events = POLLIN});
  return 0;
}

Port::~Port() {
  if (!socket_file_.empty()) unlink(socket_file_.c_str());
  for (const pollfd& listener : sockets_) close(listener.fd);
}

absl::StatusOr<std::optional<int>> Port::Accept(
    std::chrono::milliseconds timeout) const {
  std::vector<pollfd> listeners = sockets_;
  poll(listeners.data(), listeners.size(), static_cast<int>(timeout.count()));
  for (const pollfd& listener : listeners) {
    if (listener.revents == 0) continue;
    const int connection = accept4(listener.fd, nullptr, nullptr, kSocketFlags);
    if (connection >= 0) {
      SetOption(connection, IPPROTO_TCP, TCP_NODELAY, 1);
      return connection;
    }
    // Any other error concerns one connection, which is gone.
    if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS ||
        errno == ENOMEM) {
      return absl::ResourceExhaustedError(
          std::generic_category().message(errno));
    }
  }
  return std::nullopt;
}

void Port::Shut() const {
  for (const pollfd& listener : sockets_) shutdown(listener.fd, SHUT_RDWR);
}

}  // namespace stablemate
