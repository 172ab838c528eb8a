// The flags that say how much work a worker of a pool takes, and for how long.

#ifndef TOOLS_CLI_LEASE_FLAGS_H_
#define TOOLS_CLI_LEASE_FLAGS_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "stablemate/v1/trials.pb.h"
#include "tools/cli/command.h"

namespace stablemate {

class LeaseFlags {
 public:
  void AddTo(const Command& command) {
    const Command section = command.Section("Pool");
    section.AddFlag("--matchings", "N", matchings_,
                    "How many matchings to take at a time (default 1)");
    section.AddFlag("--lease", "SECONDS", seconds_,
                    "How long before they go to another worker (default 3600)");
  }

  // Empty unless `pooled`, which the flag `pool_flag` decides.
  absl::StatusOr<std::optional<v1::Lease>> Resolve(
      bool pooled, const std::string& pool_flag) const {
    if (!pooled && (matchings_ || seconds_))
      return Invalid("--matchings and --lease need ", pool_flag);
    if (matchings_.value_or(1) < 1 || !(seconds_.value_or(1) > 0))
      return Invalid("--matchings and --lease must be above 0");
    v1::Lease lease;
    lease.set_matchings(matchings_.value_or(0));
    lease.set_seconds(seconds_.value_or(0));
    return pooled ? std::optional(lease) : std::nullopt;
  }

 private:
  std::optional<int> matchings_;
  std::optional<double> seconds_;
};

}  // namespace stablemate

#endif  // TOOLS_CLI_LEASE_FLAGS_H_
