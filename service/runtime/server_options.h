// ServerOptions says where a server listens, which callers it admits, and how
// much it may hold.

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

  // These two are PEM text. Give both or neither.
  std::string tls_certificate;
  std::string tls_key;
  std::string token;
  // Lets the server listen beyond loopback without both TLS and a token.
  bool allow_insecure = false;
  bool allow_remote_metrics = false;

  int64_t max_studies = 10'000;
  int64_t max_streams = 4096;
  int64_t max_memory_bytes = int64_t{4} << 30;
  // The most memory for all requests that are being received. Beyond it, gRPC
  // cancels calls. This limit is needed because gRPC receives a whole request
  // before its size or its token is checked.
  int64_t max_network_bytes = int64_t{1} << 30;
  // A peer that is silent for this long is pinged. It is dropped if it stays
  // silent for the same time again.
  std::chrono::milliseconds keepalive = std::chrono::seconds(20);
};

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_SERVER_OPTIONS_H_
