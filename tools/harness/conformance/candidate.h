// The user's oracle, as a child process.

#ifndef TOOLS_HARNESS_CONFORMANCE_CANDIDATE_H_
#define TOOLS_HARNESS_CONFORMANCE_CANDIDATE_H_

#include <sys/types.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace stablemate::conformance {

// Each replaces its {name} in the command, and is set as STABLEMATE_NAME.
struct Placeholders {
  std::string server;
  std::string study;
  std::string replay;
};

struct Exit {
  bool clean = false;
  std::string how;  // Such as "exited with code 2".
};

class Candidate {
 public:
  // Runs `command`, without a shell, in a process group of its own.
  static absl::StatusOr<std::unique_ptr<Candidate>> Start(
      std::vector<std::string> command, const Placeholders& values);
  Candidate(const Candidate&) = delete;
  // Kills the whole group.
  ~Candidate();

  // Empty while it runs.
  std::optional<Exit> Poll() const;
  // The end of what it wrote to standard output and standard error.
  std::string Output() const;

 private:
  Candidate() = default;

  pid_t pid_ = 0;
  int output_ = -1;
};

}  // namespace stablemate::conformance

#endif  // TOOLS_HARNESS_CONFORMANCE_CANDIDATE_H_
