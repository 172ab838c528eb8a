// Where a server listens: HOST:PORT, [IPV6]:PORT or unix:PATH.

#ifndef SERVICE_RUNTIME_LISTEN_ADDRESS_H_
#define SERVICE_RUNTIME_LISTEN_ADDRESS_H_

#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace stablemate {

// Where a server listens, and where a command looks for one, unless told.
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

  // Whether only this machine can reach it. No name but "localhost" counts.
  bool is_local() const;

  // The socket addresses that it names, each once. Unavailable, with only the
  // cause as its message, for an unknown host or an overlong path.
  absl::StatusOr<std::vector<SocketAddress>> Resolve() const;

  std::string ToString() const { return WithPort(port_); }
  // For reporting the port that the system chose in place of 0.
  std::string WithPort(int port) const;

 private:
  std::string unix_address_;
  std::string host_;
  int port_ = 0;
};

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_LISTEN_ADDRESS_H_
