// Reads a means file or a replay log.

#ifndef TOOLS_CLI_TABLES_SOURCE_FILE_H_
#define TOOLS_CLI_TABLES_SOURCE_FILE_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/settings.h"
#include "oracles/source_table.h"

namespace stablemate {

inline constexpr int kMaxReplayRows = 20'000'000;

struct SourceRules {
  bool replay = false;
  bool two_sided = false;            // Every row needs the arm's value.
  std::optional<RewardScale> scale;  // The values in use must lie on it.
  size_t expected_rows = 0;          // A good guess halves the peak memory.
  bool prior =
      false;  // It may have ranks, in a column or as lists, in place of means.
};

struct SourceFile {
  std::string name;   // As messages call it.
  SourceTable table;  // Has at least one row.
  bool has_ranks = false;
};

absl::StatusOr<SourceFile> ReadSourceFile(const std::string& path,
                                          const SourceRules& rules,
                                          std::vector<std::string>& warnings);

}  // namespace stablemate

#endif  // TOOLS_CLI_TABLES_SOURCE_FILE_H_
