// ServerQuotas holds the limits that any of Stablemate's servers has, and
// counts its calls. The server of studies and the benchmark's server each have
// one. It is thread-safe.

#ifndef SERVICE_RUNTIME_SERVER_QUOTAS_H_
#define SERVICE_RUNTIME_SERVER_QUOTAS_H_

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>

#include "service/runtime/quota.h"
#include "service/runtime/server_options.h"

namespace stablemate {

struct ServerQuotas {
  // `noun` is the plural of what the server holds, such as "studies". It
  // appears in the error that a full quota gives.
  ServerQuotas(const ServerOptions& options, const std::string& noun)
      : held(std::make_shared<Quota>(options.max_studies, noun)),
        streams(std::make_shared<Quota>(options.max_streams, "open streams")),
        memory(std::make_shared<Quota>(options.max_memory_bytes,
                                       "bytes of memory for " + noun)) {}

  std::shared_ptr<Quota> held;  // Counts the studies, or the episodes.
  std::shared_ptr<Quota> streams;
  std::shared_ptr<Quota> memory;  // In bytes.
  // The calls with a single request that are in progress.
  std::atomic<int64_t> open_calls = 0;
  // The calls with a missing or wrong token since the server started.
  std::atomic<int64_t> unauthenticated_calls = 0;
};

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_SERVER_QUOTAS_H_
