// A server for one command: in memory, on a Unix socket that only its user can
// reach, and gone with the object.

#ifndef TOOLS_CLI_PRIVATE_SERVER_H_
#define TOOLS_CLI_PRIVATE_SERVER_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "service/server.h"

namespace stablemate {

class PrivateServer {
 public:
  static absl::StatusOr<std::unique_ptr<PrivateServer>> Start();
  ~PrivateServer();

  const std::string& address() const { return server_->address(); }

 private:
  PrivateServer() = default;

  std::string folder_;
  std::unique_ptr<Server> server_;
};

}  // namespace stablemate

#endif  // TOOLS_CLI_PRIVATE_SERVER_H_
