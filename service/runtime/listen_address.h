// A ListenAddress is the address on which a server listens. Its text is
// HOST:PORT, [IPV6]:PORT or unix:PATH.

#ifndef SERVICE_RUNTIME_LISTEN_ADDRESS_H_
#define SERVICE_RUNTIME_LISTEN_ADDRESS_H_

#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace stablemate {

// The default address, both for a server and for a command that calls one.
inline constexpr char kDefaultAddress[] = "127.0.0.1:7450";

union SocketAddress {
  sockaddr_un file;  // First and largest, so that {} clears them all.
  sockaddr any;
  sockaddr_in ipv4;
};

class ListenAddress {
 public:
  // "PORT" and ":PORT" mean loopback. InvalidArgument for an unknown form.
  static absl::StatusOr<ListenAddress> Parse(const std::string& text);

  // Whether only this machine can reach the address. The only host name that
  // counts as local is "localhost".
  bool is_local() const;

  // The socket addresses that this address stands for, without duplicates.
  // Unavailable for an unknown host or a path that is too long. The error gives
  // only the cause, and the caller adds the address.
  absl::StatusOr<std::vector<SocketAddress>> Resolve() const;

  std::string ToString() const { return WithPort(port_); }
  // The address as text, with another port. Use it to report the port that the
  // system chose for port 0.
  std::string WithPort(int port) const;

 private:
  std::string unix_address_;
  std::string host_;
  int port_ = 0;
};

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_LISTEN_ADDRESS_H_
