#include "service/server.h"

#include <optional>
#include <utility>

#include "engine/base/status_macros.h"
#include "service/metrics.h"
#include "service/rpc/endpoint.h"
#include "service/rpc/study_service.h"
#include "service/runtime/log.h"
#include "service/store/memory_store.h"
#include "service/store/sqlite_store.h"
#include "service/study/registry.h"

namespace stablemate {

// Destroyed from the last member to the first: the store's callbacks need the
// pool, and the pool's tasks need the registry.
struct Server::Parts {
  explicit Parts(const ServerOptions& options)
      : resources(options, pool), gate(resources, options.token) {}

  Resources resources;
  Registry registry{resources};
  Gate gate;
  ThreadPool pool;
  std::unique_ptr<Store> store;
  std::unique_ptr<MetricsServer> metrics;
  std::map<std::string, std::shared_ptr<grpc::Service>> services;
  std::unique_ptr<Endpoint> endpoint;
};

Server::Server(const ServerOptions& options)
    : parts_(std::make_unique<Parts>(options)),
      gate_(&parts_->gate),
      registry_(&parts_->registry) {}

absl::StatusOr<std::unique_ptr<Server>> Server::Start(
    const ServerOptions& options, const Extension& extension) {
  ASSIGN_OR_RETURN(auto endpoint, Endpoint::Check(options));
  std::optional<ListenAddress> metrics;
  if (options.metrics_listen.starts_with("unix:"))
    return Invalid(Message("metrics_on_socket",
                           "metrics need HOST:PORT, not a Unix socket"));
  if (!options.metrics_listen.empty()) {
    ASSIGN_OR_RETURN(
        metrics,
        CheckExposure(options.metrics_listen, options.allow_remote_metrics,
                      Phrase("metrics have no TLS or token, so pass {option} "
                             "if that is meant",
                             Option{"allow_remote_metrics"})));
  }
  if (options.metrics_listen.starts_with('['))
    return Invalid(Message("metrics_on_ipv6",
                           "metrics need an IPv4 address: their web server is "
                           "built without IPv6"));
  std::optional<FolderLock> lock;
  if (!options.data_dir.empty()) {
    ASSIGN_OR_RETURN(FolderLock taken, FolderLock::Take(options.data_dir));
    lock.emplace(std::move(taken));
  }
  std::unique_ptr<Server> server(new Server(options));
  Parts& parts = *server->parts_;
  if (extension) parts.services = extension(*server);
  parts.services["stablemate.v1.StudyService"] =
      MakeStudyService(parts.gate, parts.registry);
  Services services;
  for (const auto& [name, service] : parts.services)
    services[name] = service.get();

  // A large store takes a while to check, and callers are told so meanwhile.
  parts.endpoint = std::move(endpoint);
  ASSIGN_OR_RETURN(
      server->address_,
      parts.endpoint->Listen(services, parts.gate, parts.resources));
  if (extension) server->channel_ = parts.endpoint->NewChannel();
  if (lock) {
    Log(LogLevel::kInfo, "store_checking", {{"data_dir", options.data_dir}});
    ASSIGN_OR_RETURN(parts.store, OpenSqliteStore(*std::move(lock)));
  } else {
    parts.store = MakeMemoryStore();
  }
  parts.resources.store = parts.store.get();
  RETURN_IF_ERROR(parts.registry.ListStored());
  if (metrics) {
    ASSIGN_OR_RETURN(parts.metrics,
                     MetricsServer::Start(*metrics, parts.registry));
    server->metrics_address_ = metrics->WithPort(parts.metrics->port());
  }
  parts.gate.Open();
  parts.endpoint->SetHealthy();
  Log(LogLevel::kInfo, "server_started",
      {{"address", server->address_},
       {"data_dir", options.data_dir},
       {"studies", parts.resources.held->used()}});
  return server;
}

Server::~Server() {
  if (!parts_->gate.is_open()) return;
  Log(LogLevel::kInfo, "server_draining");
  parts_->endpoint->Drain(parts_->resources,
                          [this] { parts_->registry.Drain(); });
  parts_.reset();
  Log(LogLevel::kInfo, "server_stopped");
}

}  // namespace stablemate
