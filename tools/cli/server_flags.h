// The flags, and the steps of starting and stopping, that `serve` and
// `environment` share.

#ifndef TOOLS_CLI_SERVER_FLAGS_H_
#define TOOLS_CLI_SERVER_FLAGS_H_

#include <chrono>
#include <string>

#include "absl/status/statusor.h"
#include "service/runtime/server_options.h"
#include "tools/cli/command.h"
#include "tools/cli/signals.h"

namespace stablemate {

class ServerFlags {
 public:
  // `held` names what the server holds, as in --max-studies.
  void AddTo(const Command& command, const std::string& held);
  // Completes `options`, and readies the process's log and limits.
  absl::Status Resolve();

  ServerOptions options;

 private:
  std::string held_;
  std::string certificate_file_;
  std::string key_file_;
  std::string token_file_;
  int max_memory_mib_ = static_cast<int>(options.max_memory_bytes >> 20);
  int max_network_mib_ = static_cast<int>(options.max_network_bytes >> 20);
  double keepalive_ = std::chrono::duration<double>(options.keepalive).count();
  std::string log_level_ = "info";
};

// Prints where the server listens, and waits for SIGTERM or Ctrl-C.
void AnnounceAndWait(const Signals& signals, const std::string& address,
                     const std::string& more_lines = "");

}  // namespace stablemate

#endif  // TOOLS_CLI_SERVER_FLAGS_H_
