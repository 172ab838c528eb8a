#include "service/server.h"

#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <algorithm>
#include <optional>
#include <thread>
#include <utility>

#include "engine/quote.h"
#include "engine/status_macros.h"
#include "service/acceptor.h"
#include "service/credentials.h"
#include "service/listen_address.h"
#include "service/log.h"
#include "service/metrics.h"
#include "service/registry.h"
#include "service/rpc/call_watcher.h"
#include "service/rpc/reflection.h"
#include "service/rpc/study_service.h"

namespace stablemate {
namespace {

constexpr auto kDrainTime = std::chrono::seconds(5);
// How long shutdown waits for the last statuses to be sent. Without a limit,
// gRPC waits for every client to answer a ping, which an idle one does not do.
constexpr auto kGoodbyeTime = std::chrono::milliseconds(250);

// More threads than cores, so that a few huge studies leave some for the rest.
int PoolSize() {
  return static_cast<int>(
      std::max(8U, 2 * std::thread::hardware_concurrency()));
}

absl::StatusOr<ListenAddress> CheckExposure(const std::string& text,
                                            bool may_be_remote,
                                            const char* remedy) {
  ASSIGN_OR_RETURN(ListenAddress address, ListenAddress::Parse(text));
  if (address.is_local() || may_be_remote) return address;
  return Invalid(Quote(text), " can be reached from other machines; ", remedy);
}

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
bool WaitForCalls(const Resources& resources) {
  const auto deadline = std::chrono::steady_clock::now() + kDrainTime;
  while (resources.streams->used() > 0 || resources.open_calls > 0) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return true;
}

}  // namespace

// Destroyed from the last member to the first: the store's callbacks need the
// pool, and the pool's tasks need the registry.
struct Server::Parts {
  explicit Parts(const ServerOptions& options)
      : resources{.pool = &pool,
                  .studies =
                      std::make_shared<Quota>(options.max_studies, "studies"),
                  .streams = std::make_shared<Quota>(options.max_streams,
                                                     "open streams"),
                  .memory = std::make_shared<Quota>(
                      options.max_memory_bytes, "bytes of memory for studies")},
        gate(resources, options.token) {}

  // Starts gRPC, with health at NOT_SERVING.
  absl::Status Answer(
      const ServerOptions& options, std::unique_ptr<Port> port,
      const std::shared_ptr<grpc::ServerCredentials>& credentials) {
    grpc::EnableDefaultHealthCheckService(true);
    grpc::ServerBuilder builder;
    SetTransportOptions(options, builder);
    WatchCalls(gate, resources, builder);
    auto intake = builder.experimental().AddExternalConnectionAcceptor(
        grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD,
        credentials);
    builder.RegisterService(studies.get());
    builder.RegisterCallbackGenericService(reflection.get());
    grpc_server = builder.BuildAndStart();
    if (grpc_server == nullptr) return Internal("cannot start gRPC");
    for (const char* name : {"", "stablemate.v1.StudyService"})
      grpc_server->GetHealthCheckService()->SetServingStatus(name, false);
    acceptor = std::make_unique<Acceptor>(std::move(port), std::move(intake),
                                          options.keepalive);
    return absl::OkStatus();
  }

  ~Parts() {
    acceptor.reset();
    if (grpc_server != nullptr)
      grpc_server->Shutdown(std::chrono::system_clock::now() + kGoodbyeTime);
  }

  Resources resources;
  Registry registry{resources};
  Gate gate;
  ThreadPool pool{PoolSize()};
  std::unique_ptr<Store> store;
  std::unique_ptr<MetricsServer> metrics;
  std::unique_ptr<grpc::Service> studies = MakeStudyService(gate, registry);
  std::unique_ptr<grpc::CallbackGenericService> reflection =
      MakeReflectionService(gate);
  std::unique_ptr<grpc::Server> grpc_server;
  std::unique_ptr<Acceptor> acceptor;
};

Server::Server(const ServerOptions& options)
    : parts_(std::make_unique<Parts>(options)) {}

absl::StatusOr<std::unique_ptr<Server>> Server::Start(
    const ServerOptions& options) {
  ASSIGN_OR_RETURN(const auto credentials,
                   MakeCredentials(options.tls_certificate, options.tls_key));
  const bool tls = !options.tls_key.empty();
  ASSIGN_OR_RETURN(
      const ListenAddress listen,
      CheckExposure(options.listen,
                    options.allow_insecure || (tls && !options.token.empty()),
                    "give both TLS and a token, or pass --allow-insecure"));
  std::optional<ListenAddress> metrics;
  if (options.metrics_listen.starts_with("unix:"))
    return Invalid("metrics need HOST:PORT, not a Unix socket");
  if (!options.metrics_listen.empty()) {
    ASSIGN_OR_RETURN(
        metrics,
        CheckExposure(options.metrics_listen, options.allow_remote_metrics,
                      "metrics have no TLS or token, so pass "
                      "--allow-remote-metrics if that is meant"));
  }
  if (options.metrics_listen.starts_with('['))
    return Invalid(
        "metrics need an IPv4 address: their web server is built without IPv6");
  std::optional<FolderLock> lock;
  if (!options.data_dir.empty()) {
    ASSIGN_OR_RETURN(FolderLock taken, FolderLock::Take(options.data_dir));
    lock.emplace(std::move(taken));
  }
  absl::StatusOr<std::unique_ptr<Port>> port = Port::Open(listen);
  if (!port.ok()) {
    return Unavailable("cannot listen on ", Quote(options.listen), ": ",
                       port.status().message());
  }
  std::unique_ptr<Server> server(new Server(options));
  server->address_ = (*port)->address();
  Parts& parts = *server->parts_;

  // A large store takes a while to check, and callers are told so meanwhile.
  RETURN_IF_ERROR(parts.Answer(options, *std::move(port), credentials));
  if (lock) {
    Log(LogLevel::kInfo, "store_checking", {{"data_dir", options.data_dir}});
    ASSIGN_OR_RETURN(parts.store, Store::Open(*std::move(lock)));
    parts.resources.store = parts.store.get();
    RETURN_IF_ERROR(parts.registry.ListStored());
  }
  if (metrics) {
    ASSIGN_OR_RETURN(parts.metrics,
                     MetricsServer::Start(*metrics, parts.registry));
    server->metrics_address_ = metrics->WithPort(parts.metrics->port());
  }
  parts.gate.Open();
  parts.grpc_server->GetHealthCheckService()->SetServingStatus(true);
  Log(LogLevel::kInfo, "server_started",
      {{"address", server->address_},
       {"data_dir", options.data_dir},
       {"studies", parts.resources.studies->used()}});
  return server;
}

Server::~Server() {
  if (!parts_->gate.is_open()) return;
  Log(LogLevel::kInfo, "server_draining");
  parts_->grpc_server->GetHealthCheckService()->Shutdown();
  parts_->registry.Drain();
  if (!WaitForCalls(parts_->resources)) {
    Log(LogLevel::kWarning, "drain_timed_out",
        {{"streams", parts_->resources.streams->used()}});
  }
  parts_.reset();
  Log(LogLevel::kInfo, "server_stopped");
}

}  // namespace stablemate
