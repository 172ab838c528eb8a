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

// Parses the address `text`. InvalidArgument, with `remedy`, if other machines
// can reach the address and `may_be_remote` is false.
absl::StatusOr<ListenAddress> CheckExposure(const std::string& text,
                                            bool may_be_remote,
                                            const Phrase& remedy);
// Parses the address `text`. InvalidArgument if other machines can reach the
// address, unless the options have both TLS and a token, or have
// `allow_insecure`.
absl::StatusOr<ListenAddress> CheckExposure(const std::string& text,
                                            const ServerOptions& options);

// gRPC services, by their full names.
using Services = std::map<std::string, grpc::Service*>;

class Endpoint {
 public:
  // Checks the options, and returns an endpoint that does not listen yet.
  // InvalidArgument for bad or unsafe options.
  static absl::StatusOr<std::unique_ptr<Endpoint>> Check(
      const ServerOptions& options);

  // Cancels the calls that are left, and waits for their handlers.
  ~Endpoint();

  // Starts serving, and returns the address with the port that the system
  // chose. Unavailable if it cannot listen. The services, `gate` and `quotas`
  // must outlive the endpoint.
  absl::StatusOr<std::string> Listen(const Services& services, const Gate& gate,
                                     ServerQuotas& quotas);

  // A channel for calls from this process. They pass the same gate as any other
  // call. Call it after Listen().
  std::shared_ptr<grpc::Channel> NewChannel() const {
    return server_->InProcessChannel({});
  }

  // Makes the health service answer SERVING. Until this call it answers
  // NOT_SERVING.
  void SetHealthy();

  // Makes the health service answer NOT_SERVING, calls `end_calls`, and waits a
  // few seconds for the open calls to end.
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
