// A Server is the whole running service: the gRPC endpoint, the studies, their
// store and the metrics page. `stablemate serve` and `stablemate learn` start
// one. It serves on its own threads, and its accessors are thread-safe.
//
//   ASSIGN_OR_RETURN(auto server, Server::Start({.listen = "127.0.0.1:0"}));
//   std::cout << "listening on " << server->address();
//   WaitForSignal();
//   server.reset();  // Drains.

#ifndef SERVICE_SERVER_H_
#define SERVICE_SERVER_H_

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "service/runtime/server_options.h"

namespace grpc {
class Channel;
class Service;
}  // namespace grpc

namespace stablemate {

class Gate;
class Registry;

class Server {
 public:
  // A function that makes more gRPC services, by their full names. The server
  // owns them. They may use the server once its gate admits a call.
  using Extension =
      std::function<std::map<std::string, std::shared_ptr<grpc::Service>>(
          const Server&)>;

  // InvalidArgument for bad or unsafe options, Unavailable if it cannot listen,
  // and the errors of FolderLock::Take and OpenSqliteStore.
  static absl::StatusOr<std::unique_ptr<Server>> Start(
      const ServerOptions& options, const Extension& extension = nullptr);

  // Shuts down. The health service answers NOT_SERVING, queued writes are
  // finished, and each stream ends with UNAVAILABLE. Any call that is left
  // after a few seconds is cancelled.
  ~Server();

  // The addresses, with the port that the system chose if port 0 was asked for.
  const std::string& address() const { return address_; }
  const std::string& metrics_address() const { return metrics_address_; }

  const Gate& gate() const { return *gate_; }
  Registry& registry() const { return *registry_; }
  // A channel for calls from this process. They need the token like any other
  // call. It is null if Start() had no extension.
  const std::shared_ptr<grpc::Channel>& channel() const { return channel_; }

 private:
  struct Parts;

  explicit Server(const ServerOptions& options);

  std::unique_ptr<Parts> parts_;
  Gate* gate_;
  Registry* registry_;
  std::shared_ptr<grpc::Channel> channel_;
  std::string address_;
  std::string metrics_address_;
};

}  // namespace stablemate

#endif  // SERVICE_SERVER_H_
