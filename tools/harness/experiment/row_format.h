// A RowFormat writes the header and the rows of one sweep's CSV, and reads the
// rows back. Each row carries the sweep's parameters, so that one of another
// sweep is told apart. It is immutable, and therefore thread-safe.

#ifndef TOOLS_HARNESS_EXPERIMENT_ROW_FORMAT_H_
#define TOOLS_HARNESS_EXPERIMENT_ROW_FORMAT_H_

#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "tools/harness/experiment/sweep.h"

namespace stablemate {

class RowFormat {
 public:
  // The sweep must be valid.
  explicit RowFormat(Sweep sweep);

  // The sweep's, ascending.
  const std::vector<RunKey>& runs() const { return runs_; }
  const std::string& header() const { return header_; }
  std::string RowOf(const RunResult& result) const;

  // InvalidArgument, saying why, unless `line` is a row of this sweep, exactly
  // as it writes them.
  absl::StatusOr<RunResult> Parse(const std::string& line) const;
  // InvalidArgument, naming the first column in which `line` differs from
  // `ours`, a row or the header.
  absl::Status Compare(const std::string& line, const std::string& ours) const;

 private:
  using Cells = std::vector<std::pair<std::string, std::string>>;  // By title.

  Cells CellsOf(const RunResult& result) const;
  void AddProblemCells(const RunKey& key, Cells& cells) const;

  Sweep sweep_;
  std::vector<RunKey> runs_;
  std::vector<int64_t> checkpoints_;  // Empty without a horizon.
  std::string fingerprint_;           // Of the user's own problem.
  std::string header_;
};

}  // namespace stablemate

#endif  // TOOLS_HARNESS_EXPERIMENT_ROW_FORMAT_H_
