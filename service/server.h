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
  // Makes further gRPC services, by full name, which the server then owns. They
  // may use the server once its gate admits a call.
  using Extension =
      std::function<std::map<std::string, std::shared_ptr<grpc::Service>>(
          const Server&)>;

  // InvalidArgument for bad or unsafe options, Unavailable if it cannot listen,
  // and the errors of FolderLock::Take and OpenSqliteStore.
  static absl::StatusOr<std::unique_ptr<Server>> Start(
      const ServerOptions& options, const Extension& extension = nullptr);

  // Turns health to NOT_SERVING, stores what it has taken, ends each stream
  // with UNAVAILABLE, and after a few seconds cancels any call that is left.
  ~Server();

  // With the port that the system chose, if 0 was asked for.
  const std::string& address() const { return address_; }
  const std::string& metrics_address() const { return metrics_address_; }

  const Gate& gate() const { return *gate_; }
  Registry& registry() const { return *registry_; }
  // For calls from this process. They need the token like any other. Null
  // without an extension.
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
