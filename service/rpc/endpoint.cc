#include "service/rpc/endpoint.h"

#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/server_builder.h>

#include <thread>
#include <utility>
#include <vector>

#include "engine/base/status_macros.h"
#include "service/rpc/call_watcher.h"
#include "service/rpc/reflection.h"
#include "service/runtime/credentials.h"
#include "service/runtime/log.h"

namespace stablemate {
namespace {

constexpr auto kDrainTime = std::chrono::seconds(5);
// How long shutdown waits for the last statuses to be sent. Without a limit,
// gRPC waits for every client to answer a ping, which an idle one does not do.
constexpr auto kGoodbyeTime = std::chrono::milliseconds(250);

void SetTransportOptions(const ServerOptions& options,
                         grpc::ServerBuilder& builder) {
  const auto keepalive = static_cast<int>(options.keepalive.count());
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, keepalive);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, keepalive);
  // A healthy stream may carry no data for days, so allow pings without data.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(
      GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5000);
  // gRPC inflates a message in full before it checks the size or the token.
  for (const auto algorithm : {GRPC_COMPRESS_DEFLATE, GRPC_COMPRESS_GZIP})
    builder.SetCompressionAlgorithmSupportStatus(algorithm, false);
  builder.SetResourceQuota(
      grpc::ResourceQuota().Resize(options.max_network_bytes));
}

// Returns whether they all ended within kDrainTime.
bool WaitForCalls(const ServerQuotas& quotas) {
  const auto deadline = std::chrono::steady_clock::now() + kDrainTime;
  while (quotas.streams->used() > 0 || quotas.open_calls > 0) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return true;
}

}  // namespace

absl::StatusOr<ListenAddress> CheckExposure(const std::string& text,
                                            bool may_be_remote,
                                            const Phrase& remedy) {
  ASSIGN_OR_RETURN(ListenAddress address, ListenAddress::Parse(text));
  if (address.is_local() || may_be_remote) return address;
  return Invalid(Message("address_exposed",
                         "{address} can be reached from other machines",
                         Name(text))
                     .WithRemedy(remedy));
}

absl::StatusOr<ListenAddress> CheckExposure(const std::string& text,
                                            const ServerOptions& options) {
  const bool is_guarded = !options.tls_key.empty() && !options.token.empty();
  return CheckExposure(text, options.allow_insecure || is_guarded,
                       Phrase("give both TLS and a token, or pass {option}",
                              Option{"allow_insecure"}));
}

absl::StatusOr<std::unique_ptr<Endpoint>> Endpoint::Check(
    const ServerOptions& options) {
  std::unique_ptr<Endpoint> endpoint(new Endpoint());
  endpoint->options_ = options;
  ASSIGN_OR_RETURN(endpoint->credentials_,
                   MakeCredentials(options.tls_certificate, options.tls_key));
  ASSIGN_OR_RETURN(endpoint->address_, CheckExposure(options.listen, options));
  return endpoint;
}

absl::StatusOr<std::string> Endpoint::Listen(const Services& services,
                                             const Gate& gate,
                                             ServerQuotas& quotas) {
  absl::StatusOr<std::unique_ptr<Port>> port = Port::Open(*address_);
  if (!port.ok()) {
    return ErrorStatus(port.status().code(),
                       MessageOf(port.status())
                           .WithPrefix(Phrase("cannot listen on {address}: ",
                                              Name(options_.listen))));
  }
  std::string address = (*port)->address();
  grpc::EnableDefaultHealthCheckService(true);
  grpc::ServerBuilder builder;
  SetTransportOptions(options_, builder);
  WatchCalls(gate, quotas, builder);
  auto intake = builder.experimental().AddExternalConnectionAcceptor(
      grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD,
      credentials_);
  std::vector<std::string> names;
  for (const auto& [name, service] : services) {
    builder.RegisterService(service);
    names.push_back(name);
  }
  reflection_ = MakeReflectionService(gate, names);
  builder.RegisterCallbackGenericService(reflection_.get());
  server_ = builder.BuildAndStart();
  if (server_ == nullptr) return Internal("cannot start gRPC");
  names.emplace_back();
  for (const std::string& each : names)
    server_->GetHealthCheckService()->SetServingStatus(each, false);
  acceptor_ = std::make_unique<Acceptor>(*std::move(port), std::move(intake),
                                         options_.keepalive);
  return address;
}

void Endpoint::SetHealthy() {
  server_->GetHealthCheckService()->SetServingStatus(true);
}

void Endpoint::Drain(const ServerQuotas& quotas,
                     absl::FunctionRef<void()> end_calls) {
  server_->GetHealthCheckService()->Shutdown();
  end_calls();
  if (!WaitForCalls(quotas)) {
    Log(LogLevel::kWarning, "drain_timed_out",
        {{"streams", quotas.streams->used()}});
  }
}

Endpoint::~Endpoint() {
  acceptor_.reset();
  if (server_ != nullptr)
    server_->Shutdown(std::chrono::system_clock::now() + kGoodbyeTime);
}

}  // namespace stablemate
