// Where a server listens, whom it lets in, and what it may hold.

#ifndef SERVICE_RUNTIME_SERVER_OPTIONS_H_
#define SERVICE_RUNTIME_SERVER_OPTIONS_H_

#include <chrono>
#include <cstdint>
#include <string>

#include "service/runtime/listen_address.h"

namespace stablemate {

struct ServerOptions {
  std::string listen = kDefaultAddress;
  std::string metrics_listen;  // Empty for no metrics.
  std::string data_dir;        // Empty to keep studies in memory only.

  // PEM text. Both or neither.
  std::string tls_certificate;
  std::string tls_key;
  std::string token;
  // Lets the server listen beyond loopback without both TLS and a token.
  bool allow_insecure = false;
  bool allow_remote_metrics = false;

  int64_t max_studies = 10'000;
  int64_t max_streams = 4096;
  int64_t max_memory_bytes = int64_t{4} << 30;
  // gRPC takes in a whole request before it checks the size or the token.
  // Beyond this much for all of them, it cancels calls.
  int64_t max_network_bytes = int64_t{1} << 30;
  // A silent peer is pinged after this long, and dropped after as long again.
  std::chrono::milliseconds keepalive = std::chrono::seconds(20);
};

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_SERVER_OPTIONS_H_
