// Turns the pairs of a means, choices or replay file into a source of rewards.

#ifndef TOOLS_FILES_LAYOUTS_SOURCE_FILE_H_
#define TOOLS_FILES_LAYOUTS_SOURCE_FILE_H_

#include <string>

#include "absl/status/statusor.h"
#include "oracles/source_table.h"
#include "tools/files/layouts/pair_file.h"
#include "tools/files/layouts/remarks.h"

namespace stablemate {

struct SourceFile {
  std::string name;   // As messages call it.
  SourceTable table;  // Has at least one row.
  bool has_ranks = false;
};

// If `simulated`, the values in use must lie on `rules.scale`, and ranks become
// means that are evenly spaced on it.
absl::StatusOr<SourceFile> ToSource(PairFile file, const PairRules& rules,
                                    bool simulated, Remarks& remarks);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_SOURCE_FILE_H_
