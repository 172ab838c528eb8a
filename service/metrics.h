// A MetricsServer serves the server's counters to Prometheus over HTTP, at
// /metrics. The metrics are totals, and contain no study id or name.

#ifndef SERVICE_METRICS_H_
#define SERVICE_METRICS_H_

#include <memory>

#include "absl/status/statusor.h"
#include "service/runtime/listen_address.h"
#include "service/study/registry.h"

namespace prometheus {
class Collectable;
class Exposer;
}  // namespace prometheus

namespace stablemate {

class MetricsServer {
 public:
  // `registry` must outlive it. Unavailable if it cannot listen on `address`.
  static absl::StatusOr<std::unique_ptr<MetricsServer>> Start(
      const ListenAddress& address, const Registry& registry);
  ~MetricsServer();

  int port() const;

 private:
  MetricsServer();

  std::shared_ptr<prometheus::Collectable> collector_;
  std::unique_ptr<prometheus::Exposer> exposer_;
};

}  // namespace stablemate

#endif  // SERVICE_METRICS_H_
