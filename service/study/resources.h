// Resources holds what all the studies of one server share: its quotas, its
// threads, its store and the counters of its metrics page. It is thread-safe.

#ifndef SERVICE_STUDY_RESOURCES_H_
#define SERVICE_STUDY_RESOURCES_H_

#include <atomic>
#include <cstdint>
#include <memory>

#include "service/runtime/server_quotas.h"
#include "service/runtime/thread_pool.h"
#include "service/store/store.h"

namespace stablemate {

// Totals since the server started.
struct Counters {
  std::atomic<int64_t> rewards = 0;
  std::atomic<int64_t> duplicate_rewards = 0;
  std::atomic<int64_t> batches = 0;
  std::atomic<int64_t> refused_reports = 0;
};

struct Resources : ServerQuotas {
  Resources(const ServerOptions& options, ThreadPool& threads)
      : ServerQuotas(options, "studies"), pool(&threads) {}

  ThreadPool* pool;
  Store* store = nullptr;  // The Server sets it before it admits any call.
  // Counts the large results and exports that are being sent although the
  // memory quota is full.
  std::shared_ptr<Quota> overdrafts =
      std::make_shared<Quota>(2,
                              "large results or exports that it sends at once "
                              "while its memory is full");
  // Counts the Plan calls. Each keeps a thread busy for long, and most threads
  // must stay free for the studies.
  std::shared_ptr<Quota> plans = std::make_shared<Quota>(2, "plans at once");
  Counters counters;
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_RESOURCES_H_
