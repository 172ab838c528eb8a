// The oracle process that `learn` starts.
//
// The parent passes the table that it has read, and its token, in an unnamed
// file. So a piped source works, and the child's arguments hold no secret.

#ifndef TOOLS_CLI_ORACLE_CHILD_H_
#define TOOLS_CLI_ORACLE_CHILD_H_

#include <sys/types.h>

#include <optional>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "oracles/connection_options.h"
#include "oracles/table_oracle.h"

namespace stablemate {

inline constexpr char kHandoffFlag[] = "--from-parent";

struct Handoff {
  ConnectionOptions connection;
  SourceModel model;
  SourceTable table;
};

// In the child: reads standard input, and arranges to end when the parent does.
absl::StatusOr<Handoff> ReceiveHandoff();

class OracleChild {
 public:
  static absl::StatusOr<OracleChild> Start(Handoff handoff,
                                           const std::string& study_id);

  OracleChild(OracleChild&& other) noexcept
      : pid_(std::exchange(other.pid_, 0)) {}
  // Kills the process if it is still there.
  ~OracleChild();

  // Empty while it runs; then how it ended. Not to be called after that.
  std::optional<absl::Status> Poll();

 private:
  explicit OracleChild(pid_t pid) : pid_(pid) {}

  pid_t pid_;
};

}  // namespace stablemate

#endif  // TOOLS_CLI_ORACLE_CHILD_H_
