#include "service/metrics.h"

#include <prometheus/collectable.h>
#include <prometheus/exposer.h>
#include <prometheus/metric_family.h>

#include <exception>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "engine/base/status_macros.h"
#include "service/runtime/port.h"

namespace stablemate {
namespace {

using prometheus::MetricFamily;
using prometheus::MetricType;

prometheus::ClientMetric Sample(int64_t value) {
  prometheus::ClientMetric sample;
  sample.counter.value = sample.gauge.value = static_cast<double>(value);
  return sample;
}

MetricFamily Counter(const char* name, const char* help, int64_t value) {
  return {absl::StrCat("stablemate_", name, "_total"),
          help,
          MetricType::Counter,
          {Sample(value)}};
}

MetricFamily Gauge(const char* name, const char* help, int64_t value) {
  return {absl::StrCat("stablemate_", name),
          help,
          MetricType::Gauge,
          {Sample(value)}};
}

class Collector final : public prometheus::Collectable {
 public:
  explicit Collector(const Registry& registry) : registry_(registry) {}

  std::vector<MetricFamily> Collect() const override {
    std::map<v1::StudyStatus, int64_t> studies;
    int64_t pending = 0;
    for (const v1::Study& study :
         registry_.List("", std::numeric_limits<size_t>::max())) {
      ++studies[study.progress().status()];
      pending += study.progress().pending_rewards();
    }
    MetricFamily by_status{"stablemate_studies", "Studies, by status.",
                           MetricType::Gauge};
    for (const auto& [status, label] :
         {std::pair(v1::STUDY_STATUS_RUNNING, "running"),
          std::pair(v1::STUDY_STATUS_CERTIFIED, "certified"),
          std::pair(v1::STUDY_STATUS_BUDGET_EXHAUSTED, "budget_exhausted")}) {
      by_status.metric.emplace_back(Sample(studies[status])).label = {
          {"status", label}};
    }
    const Resources& resources = registry_.resources();
    const Counters& counters = resources.counters;
    const Store::Stats store = resources.store->stats();
    return {
        by_status,
        Gauge("pending_rewards", "Trials of open batches that are unanswered.",
              pending),
        Gauge("streams", "Open streams.", resources.streams->used()),
        Gauge("counted_memory_bytes", "Memory counted against the limit.",
              resources.memory->used()),
        Counter("rewards", "Trials answered and acknowledged.",
                counters.rewards),
        Counter("duplicate_rewards", "Trials answered again in the same way.",
                counters.duplicate_rewards),
        Counter("batches", "Batches closed.", counters.batches),
        Counter("refused_reports", "Reports refused.",
                counters.refused_reports),
        Counter("unauthenticated_calls", "Calls with a missing or wrong token.",
                resources.unauthenticated_calls),
        Counter("commits", "Transactions synced to disk.", store.commits),
        Counter("failed_commits", "Transactions that could not be written.",
                store.failed_commits),
    };
  }

 private:
  const Registry& registry_;
};

}  // namespace

MetricsServer::MetricsServer() = default;
MetricsServer::~MetricsServer() = default;

absl::StatusOr<std::unique_ptr<MetricsServer>> MetricsServer::Start(
    const ListenAddress& address, const Registry& registry) {
  std::unique_ptr<MetricsServer> server(new MetricsServer());
  try {
    // A connection holds a thread until it has sent its request.
    server->exposer_ =
        std::make_unique<prometheus::Exposer>(std::vector<std::string>{
            "listening_ports", address.ToString(), "num_threads", "4",
            "request_timeout_ms", "2000"});
  } catch (const std::exception& error) {
    // The exception only guesses at the cause; a second try finds it.
    const absl::Status cause = Port::Open(address).status();
    const Message message =
        cause.ok() ? Message("cannot_listen", "{cause}", error.what())
                   : MessageOf(cause);
    return ErrorStatus(
        absl::StatusCode::kUnavailable,
        message.WithPrefix(Phrase("cannot listen for metrics on {address}: ",
                                  Name(address.ToString()))));
  }
  server->collector_ = std::make_shared<Collector>(registry);
  server->exposer_->RegisterCollectable(server->collector_);
  return server;
}

int MetricsServer::port() const {
  return exposer_->GetListeningPorts().front();
}

}  // namespace stablemate
