// The flags that describe a benchmark's market: a family, or the user's files.

#ifndef TOOLS_CLI_PROBLEM_FLAGS_H_
#define TOOLS_CLI_PROBLEM_FLAGS_H_

#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "tools/cli/command.h"
#include "tools/files/layouts/inputs.h"
#include "tools/harness/environment/problem.h"

namespace stablemate {

// Adds a flag for each field of `recipe`, except `players`, `setting` and
// `two_sided`.
void AddFamilyFlags(const Command& section, Recipe& recipe);

class ProblemFlags {
 public:
  void AddTo(const Command& command);

  bool has_files() const {
    return !files_.market.empty() || !files_.source().empty() ||
           !files_.capacities.empty();
  }
  bool two_sided() const { return files_.two_sided; }
  absl::StatusOr<RewardScale> Scale() const;
  // Loads the files, and prints how they were read. Returns null if none was
  // given.
  absl::StatusOr<std::shared_ptr<const Problem>> Load();

 private:
  InputFiles files_;
  RewardScale scale_;
  std::vector<double> range_;
};

}  // namespace stablemate

#endif  // TOOLS_CLI_PROBLEM_FLAGS_H_
