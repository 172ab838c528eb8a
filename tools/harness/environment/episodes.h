// Episodes holds an environment's open episodes, within its limits, and answers
// the calls on them. It is thread-safe.

#ifndef TOOLS_HARNESS_ENVIRONMENT_EPISODES_H_
#define TOOLS_HARNESS_ENVIRONMENT_EPISODES_H_

#include <memory>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "absl/time/clock.h"
#include "service/runtime/server_quotas.h"
#include "tools/harness/environment/messages.h"

namespace stablemate {

class Episodes {
 public:
  // When the server is full, episodes that were idle for `patience` make room.
  Episodes(ServerQuotas& quotas, absl::Duration patience)
      : quotas_(quotas), patience_(patience) {}

  // Memory for `run`, or ResourceExhausted.
  absl::StatusOr<Reservation> Reserve(const Run& run);

  absl::StatusOr<std::string> Open(const Run& run);
  void Drop(const std::string& id);

  // NotFound for an unknown episode, and Aborted while it is in another call.
  absl::Status Step(const v1::StepRequest& request, v1::StepResponse& response);
  absl::Status Solve(const v1::SolveRequest& request,
                     v1::SolveResponse& response);
  absl::Status Declare(const v1::DeclareRequest& request,
                       v1::DeclareResponse& response);

 private:
  struct Entry {
    Reservation place;
    Reservation memory;
    uint64_t seed;
    Episode episode;
    absl::Time last_used = absl::Now();
    bool busy = false;
  };

  absl::Status Grow(Reservation& reservation, int64_t amount);
  // Gives `work` the only access to the entry.
  absl::Status With(const std::string& id, bool ends_it,
                    absl::FunctionRef<absl::Status(Entry&)> work);

  ServerQuotas& quotas_;
  const absl::Duration patience_;
  absl::Mutex mutex_;
  // The mutex also guards each entry's `last_used` and `busy`.
  absl::flat_hash_map<std::string, std::shared_ptr<Entry>> entries_
      ABSL_GUARDED_BY(mutex_);
};

}  // namespace stablemate

#endif  // TOOLS_HARNESS_ENVIRONMENT_EPISODES_H_
