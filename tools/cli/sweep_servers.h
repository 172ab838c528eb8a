// Carries out a sweep's runs as studies on servers, with the oracle in this
// process. `experiment --servers` uses it as the sweep's `learn_elsewhere`.

#ifndef TOOLS_CLI_SWEEP_SERVERS_H_
#define TOOLS_CLI_SWEEP_SERVERS_H_

#include <string>
#include <vector>

#include "oracles/connection_options.h"
#include "tools/harness/experiment/sweep.h"

namespace stablemate {

struct SweepServers {
  // A run has the same server and study id on every attempt, so a second one
  // continues the first one's study. It deletes the study at the end.
  absl::StatusOr<Answer> operator()(const RunKey& key, const Market& market,
                                    const Settings& settings,
                                    TableOracle oracle) const;

  std::vector<ConnectionOptions> servers;
  // Tells this sweep's studies from those of any other with the same runs.
  std::string owner;
};

}  // namespace stablemate

#endif  // TOOLS_CLI_SWEEP_SERVERS_H_
