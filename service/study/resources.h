// What all of a server's studies share.

#ifndef SERVICE_STUDY_RESOURCES_H_
#define SERVICE_STUDY_RESOURCES_H_

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>

#include "service/runtime/quota.h"
#include "service/runtime/server_options.h"
#include "service/runtime/thread_pool.h"
#include "service/store/store.h"

namespace stablemate {

// Totals since the server started.
struct Counters {
  std::atomic<int64_t> rewards = 0;
  std::atomic<int64_t> duplicate_rewards = 0;
  std::atomic<int64_t> batches = 0;
  std::atomic<int64_t> refused_reports = 0;
  std::atomic<int64_t> unauthenticated_calls = 0;
};

struct Resources {
  // `held` names what the server holds, for the messages of its limits.
  Resources(const ServerOptions& options, const std::string& held,
            ThreadPool& threads)
      : pool(&threads),
        studies(std::make_shared<Quota>(options.max_studies, held)),
        streams(std::make_shared<Quota>(options.max_streams, "open streams")),
        memory(std::make_shared<Quota>(options.max_memory_bytes,
                                       "bytes of memory for " + held)) {}

  ThreadPool* pool;
  Store* store = nullptr;  // Null if studies live in memory only.
  std::shared_ptr<Quota> studies;
  std::shared_ptr<Quota> streams;
  std::shared_ptr<Quota> memory;  // In bytes.
  // Large results and exports that are being sent although `memory` is full.
  std::shared_ptr<Quota> overdrafts =
      std::make_shared<Quota>(2,
                              "large results or exports that it sends at once "
                              "while its memory is full");
  // A plan keeps a thread busy to its end, so most must stay free for the
  // studies.
  std::shared_ptr<Quota> plans = std::make_shared<Quota>(2, "plans at once");
  std::atomic<int64_t> open_calls = 0;  // Calls with a single request.
  Counters counters;
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_RESOURCES_H_
