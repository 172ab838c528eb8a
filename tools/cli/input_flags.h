// The flags that name a market, a source of rewards and a study's settings.

#ifndef TOOLS_CLI_INPUT_FLAGS_H_
#define TOOLS_CLI_INPUT_FLAGS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/settings.h"
#include "oracles/table_oracle.h"
#include "tools/cli/command.h"
#include "tools/tables/inputs.h"

namespace stablemate {

// Returns --market.
Flag AddMarketFlags(const Command& command, InputFiles& files);

// LoadInputs, with its warnings printed and every error as bad input.
absl::StatusOr<Inputs> LoadAndWarn(const InputFiles& files);
// The same for LoadSource.
absl::StatusOr<SourceTable> LoadSourceAndWarn(const InputFiles& files);

void AddSourceFlags(const Command& command, InputFiles& files, uint64_t& seed);

// InvalidArgument unless `files` has a source.
absl::StatusOr<SourceModel> ChooseSource(const InputFiles& files,
                                         const RewardScale& scale,
                                         uint64_t seed);

class StudyFlags {
 public:
  void AddTo(const Command& command);
  absl::StatusOr<Settings> Resolve() const;

 private:
  Settings settings_;
  std::string algorithm_;
  std::vector<double> reward_range_;
};

}  // namespace stablemate

#endif  // TOOLS_CLI_INPUT_FLAGS_H_
