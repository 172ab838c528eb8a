#include "tools/cli/private_server.h"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <limits>
#include <system_error>

#include "absl/strings/ascii.h"
#include "engine/base/status_macros.h"
#include "service/runtime/log.h"

namespace stablemate {
namespace {

// A socket's path is short, and gRPC reads it as a URI.
bool SuitsASocket(std::string_view folder) {
  return folder.starts_with('/') && !folder.starts_with("//") &&
         folder.size() < 70 && std::ranges::all_of(folder, [](char c) {
           return absl::ascii_isalnum(c) || c == '/' || c == '.' || c == '_' ||
                  c == '-';
         });
}

}  // namespace

absl::StatusOr<std::unique_ptr<PrivateServer>> PrivateServer::Start() {
  const char* preferred = std::getenv("TMPDIR");
  const std::string parent =
      preferred != nullptr && SuitsASocket(preferred) ? preferred : "/tmp";
  std::string folder = parent + "/stablemate-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) {
    return Internal("cannot make a folder in ", parent, ": ",
                    std::generic_category().message(errno));
  }
  std::unique_ptr<PrivateServer> server(new PrivateServer());
  server->folder_ = folder;
  SetLogLevel(LogLevel::kOff);
  ASSIGN_OR_RETURN(
      server->server_,
      Server::Start({.listen = "unix:" + folder + "/socket",
                     .max_memory_bytes = std::numeric_limits<int64_t>::max(),
                     // So that a job stopped with Ctrl-Z can go on.
                     .keepalive = std::chrono::hours(24)}));
  return server;
}

PrivateServer::~PrivateServer() {
  server_.reset();
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

}  // namespace stablemate
