// An Endpoint puts gRPC services on a port, with the rules that all of
// Stablemate's servers share: loopback unless there are TLS and a token, limits
// on the transport, health checks and reflection. One thread owns it.

#ifndef SERVICE_RPC_ENDPOINT_H_
#define SERVICE_RPC_ENDPOINT_H_

#include <grpcpp/generic/async_generic_service.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "engine/base/message.h"
#include "service/rpc/gate.h"
#include "service/runtime/acceptor.h"
#include "service/runtime/server_options.h"

namespace stablemate {

// InvalidArgument, ending in `remedy`, for an address beyond this machine,
// unless it `may_be_remote`.
absl::StatusOr<ListenAddress> CheckExposure(const std::string& text,
                                            bool may_be_remote,
                                            const Phrase& remedy);
// The same, unless the options have both TLS and a token, or allow going
// without.
absl::StatusOr<ListenAddress> CheckExposure(const std::string& text,
                                            const ServerOptions& options);

// By full name.
using Services = std::map<std::string, grpc::Service*>;

class Endpoint {
 public:
  // InvalidArgument for bad or unsafe options. It opens nothing yet.
  static absl::StatusOr<std::unique_ptr<Endpoint>> Check(
      const ServerOptions& options);

  // Cancels the calls that are left, and waits for their handlers.
  ~Endpoint();

  // Returns the address, with the port that the system chose, or Unavailable.
  // The services and the references must outlive this.
  absl::StatusOr<std::string> Listen(const Services& services, const Gate& gate,
                                     ServerQuotas& quotas);

  // For calls from this process, which pass the same gate. After Listen().
  std::shared_ptr<grpc::Channel> NewChannel() const {
    return server_->InProcessChannel({});
  }

  // Health is NOT_SERVING until then.
  void SetHealthy();

  // Turns health to NOT_SERVING, calls `end_calls`, and waits a few seconds for
  // them to end.
  void Drain(const ServerQuotas& quotas, absl::FunctionRef<void()> end_calls);

 private:
  Endpoint() = default;

  ServerOptions options_;
  std::optional<ListenAddress> address_;
  std::shared_ptr<grpc::ServerCredentials> credentials_;
  std::unique_ptr<grpc::CallbackGenericService> reflection_;
  std::unique_ptr<grpc::Server> server_;
  std::unique_ptr<Acceptor> acceptor_;
};

}  // namespace stablemate

#endif  // SERVICE_RPC_ENDPOINT_H_
