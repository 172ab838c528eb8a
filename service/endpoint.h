// An Endpoint puts one gRPC service on a port, with the rules that all of
// Stablemate's servers share: loopback unless there are TLS and a token, limits
// on the transport, health checks and reflection. One thread owns it.

#ifndef SERVICE_ENDPOINT_H_
#define SERVICE_ENDPOINT_H_

#include <grpcpp/generic/async_generic_service.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>

#include <memory>
#include <optional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "service/acceptor.h"
#include "service/rpc/gate.h"
#include "service/server_options.h"

namespace stablemate {

// InvalidArgument, ending in `remedy`, for an address beyond this machine,
// unless it `may_be_remote`.
absl::StatusOr<ListenAddress> CheckExposure(const std::string& text,
                                            bool may_be_remote,
                                            const char* remedy);

class Endpoint {
 public:
  // InvalidArgument for bad or unsafe options. It opens nothing yet.
  static absl::StatusOr<std::unique_ptr<Endpoint>> Check(
      const ServerOptions& options);

  // Cancels the calls that are left, and waits for their handlers.
  ~Endpoint();

  // Returns the address, with the port that the system chose, or Unavailable.
  // `name` is the service's full name. The references must outlive this.
  absl::StatusOr<std::string> Listen(grpc::Service& service,
                                     const std::string& name, const Gate& gate,
                                     Resources& resources);

  // Health is NOT_SERVING until then.
  void SetHealthy();

  // Turns health to NOT_SERVING, calls `end_calls`, and waits a few seconds for
  // them to end.
  void Drain(const Resources& resources, absl::FunctionRef<void()> end_calls);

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

#endif  // SERVICE_ENDPOINT_H_
