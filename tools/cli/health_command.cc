#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/codegen/client_unary_call.h>
#include <grpcpp/security/tls_credentials_options.h>

#include <chrono>
#include <iostream>

#include "engine/base/status_macros.h"
#include "oracles/connection.h"
#include "tools/cli/commands.h"
#include "tools/cli/connection_flags.h"
#include "tools/debian/grpc/health/v1/health.pb.h"

namespace stablemate {
namespace {

using grpc::health::v1::HealthCheckRequest;
using grpc::health::v1::HealthCheckResponse;

grpc::Status Check(grpc::ChannelInterface& channel) {
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() +
                       std::chrono::seconds(3));
  HealthCheckResponse response;
  const grpc::Status status = grpc::internal::BlockingUnaryCall(
      &channel,
      {"/grpc.health.v1.Health/Check", grpc::internal::RpcMethod::NORMAL_RPC},
      &context, HealthCheckRequest(), &response);
  return !status.ok() || response.status() == HealthCheckResponse::SERVING
             ? status
             : grpc::Status(grpc::ABORTED,
                            "the server is starting or stopping");
}

// The check sends no token and learns no secret, so any certificate will do.
std::shared_ptr<grpc::Channel> WithAnyCertificate(const std::string& address) {
  grpc::experimental::TlsChannelCredentialsOptions options;
  options.set_verify_server_certs(false);
  options.set_check_call_host(false);
  options.set_certificate_verifier(
      std::make_shared<grpc::experimental::NoOpCertificateVerifier>());
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return grpc::CreateCustomChannel(
      address, grpc::experimental::TlsCredentials(options), arguments);
}

struct HealthCommand {
  absl::StatusOr<ExitCode> Run() const {
    ASSIGN_OR_RETURN(const ConnectionOptions options, flags.Resolve());
    // TLS comes first, since a server that expects it logs a plain call as a
    // fault.
    const bool may_use_tls = options.local && !options.tls;
    if (!may_use_tls || !Check(*WithAnyCertificate(options.address)).ok()) {
      const Connection connection(options);
      RETURN_IF_ERROR(connection.Explain(Check(*connection.channel())));
    }
    std::cout << "serving\n";
    return ExitCode::kDone;
  }

  ConnectionFlags flags;
};

}  // namespace

void AddHealthCommand(const Command& parent) {
  const Command command = parent.AddCommand(
      "health", "Exit 0 if a server is serving, and 1 if not");
  command.RunWith<HealthCommand>().flags.AddTo(command);
  command.SetFooter("A server on this machine needs no flags, even with TLS.");
}

}  // namespace stablemate
