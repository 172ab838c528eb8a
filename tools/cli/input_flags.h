// The flags that name a market, a source of rewards and a study's settings.

#ifndef TOOLS_CLI_INPUT_FLAGS_H_
#define TOOLS_CLI_INPUT_FLAGS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/algorithm/setting_table.h"
#include "oracles/table_oracle.h"
#include "stablemate/v1/trials.pb.h"
#include "tools/cli/command.h"
#include "tools/files/layouts/inputs.h"

namespace stablemate {

// Adds --layout and the other flags that say how files are read.
void AddReadingFlags(const Command& command, ReadingOptions& options);

// Adds --market, --capacities and the flags of AddReadingFlags(). Returns
// --market.
Flag AddMarketFlags(const Command& command, InputFiles& files);

// Like AddMarketFlags(), but also adds --prior.
Flag AddMarketAndPriorFlags(const Command& command, InputFiles& files);

// Adds --means, which it returns, and --choices.
Flag AddPreferenceFlags(const Command& section, InputFiles& files);

// Like AddPreferenceFlags(), but also adds --replay.
void AddSourceFileFlags(const Command& section, InputFiles& files);

// Adds --reward-range, and puts its numbers, if it was given, in a scale.
Flag AddRangeFlag(const Command& section, std::vector<double>& range);
absl::Status SetRange(const std::vector<double>& range, RewardScale& scale);

// Prints how the files were read, and the warnings. Returns `status` as bad
// input.
absl::Status Report(const Remarks& remarks, const absl::Status& status);

// Calls LoadInputs(), and prints how the files were read. It is an error if a
// flag about reading applied to no file, unless `more_files` will be read
// later.
absl::StatusOr<Inputs> LoadAndReport(const InputFiles& files,
                                     bool more_files = false);
// Like LoadAndReport(), but calls LoadSource().
absl::StatusOr<SourceTable> LoadSourceAndReport(const InputFiles& files);

// The flags that a simulated source of rewards needs besides its file.
struct SourceFlags {
  // `sd_flag` names the flag for the simulated noise.
  void AddTo(const Command& command, InputFiles& files,
             const std::string& sd_flag);
  // InvalidArgument unless `files` has a source, and the flags suit it and the
  // study's scale.
  absl::StatusOr<SourceModel> Resolve(const InputFiles& files,
                                      const RewardScale& scale) const;

  uint64_t seed = 0;
  std::optional<double> sd;
  Option sd_option;
};

// Adds the setting's flag, which writes to `settings`.
void AddSettingFlag(const Command& section, const SettingInfo& setting,
                    Settings& settings);

// The flags that give a study its settings.
class StudyFlags {
 public:
  void AddTo(const Command& command);
  absl::StatusOr<Settings> Resolve() const;

 private:
  Settings settings_;
  std::string noise_sd_;
  std::vector<double> reward_range_;
};

}  // namespace stablemate

#endif  // TOOLS_CLI_INPUT_FLAGS_H_
