// The arguments of every command on one study: its id and its server.

#ifndef TOOLS_CLI_STUDY_TARGET_H_
#define TOOLS_CLI_STUDY_TARGET_H_

#include <string>

#include "absl/status/statusor.h"
#include "tools/cli/command.h"
#include "tools/cli/connection_flags.h"
#include "tools/client/study_client.h"

namespace stablemate {

struct StudyTarget {
  absl::StatusOr<StudyClient> Connect() const {
    ASSIGN_OR_RETURN(const ConnectionOptions options, connection.Resolve());
    return StudyClient(options, id);
  }

  std::string id;
  ConnectionFlags connection;
};

// Gives `command` these arguments and a T, derived from StudyTarget, to run.
template <typename T>
T& RunOnStudy(const Command& command) {
  T& state = command.RunWith<T>();
  command.AddFlag("ID", "", state.id, "The study's id").Required();
  state.connection.AddTo(command);
  return state;
}

}  // namespace stablemate

#endif  // TOOLS_CLI_STUDY_TARGET_H_
