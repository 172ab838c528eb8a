// The flags that say how to reach a server, and the secrets that go with them.

#ifndef TOOLS_CLI_CONNECTION_FLAGS_H_
#define TOOLS_CLI_CONNECTION_FLAGS_H_

#include <string>

#include "absl/status/statusor.h"
#include "oracles/connection_options.h"
#include "service/runtime/listen_address.h"
#include "tools/cli/command.h"

namespace stablemate {

// The checked text of a PEM file; empty if `path` is.
absl::StatusOr<std::string> ReadCertificates(const std::string& path);
absl::StatusOr<std::string> ReadPrivateKey(const std::string& path,
                                           const std::string& certificates);

// The token in the file, else in $STABLEMATE_TOKEN, else empty. It is never a
// flag's value, which other users could read in the process list.
absl::StatusOr<std::string> ReadToken(const std::string& path);

class ConnectionFlags {
 public:
  // Adds all the flags, and returns --server. `by_default` describes the
  // default server in the help.
  Flag AddTo(const Command& command,
             const std::string& by_default = kDefaultAddress);
  // Adds the flags for TLS and the token only, for a command that talks to
  // several servers.
  void AddAccessTo(const Command& section);
  bool given() const { return !address_.empty(); }
  absl::StatusOr<ConnectionOptions> Resolve() const {
    return Resolve(given() ? address_ : kDefaultAddress);
  }
  absl::StatusOr<ConnectionOptions> Resolve(const std::string& server) const;

 private:
  std::string address_;
  bool tls_ = false;
  std::string tls_ca_;
  std::string token_file_;
  bool allow_insecure_ = false;
};

}  // namespace stablemate

#endif  // TOOLS_CLI_CONNECTION_FLAGS_H_
