// An EnvironmentServer serves stablemate.v1.EnvironmentService on its own
// threads. It knows the true means, so it is never part of a study's server,
// with which it shares only the endpoint and its guards.

#ifndef TOOLS_HARNESS_ENVIRONMENT_ENVIRONMENT_SERVER_H_
#define TOOLS_HARNESS_ENVIRONMENT_ENVIRONMENT_SERVER_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "service/runtime/server_options.h"
#include "tools/harness/environment/problem.h"

namespace stablemate {

class EnvironmentServer {
 public:
  // `own` is played when a call names no family, and may be null. The options'
  // limits on studies hold for episodes; see Episodes for `patience`.
  // InvalidArgument for bad or unsafe options, Unavailable if it cannot listen.
  static absl::StatusOr<std::unique_ptr<EnvironmentServer>> Start(
      const ServerOptions& options, std::shared_ptr<const Problem> own,
      absl::Duration patience);

  // Ends the runs of built-in learners, and waits for the other calls.
  virtual ~EnvironmentServer() = default;

  virtual const std::string& address() const = 0;
};

}  // namespace stablemate

#endif  // TOOLS_HARNESS_ENVIRONMENT_ENVIRONMENT_SERVER_H_
