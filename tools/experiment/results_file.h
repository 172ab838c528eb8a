// A sweep's CSV, which is also its record of what is done.
//
// Each row is appended as its run ends and carries the sweep's parameters, so
// an interrupted sweep resumes from the file alone. At the end it is put in
// order.

#ifndef TOOLS_EXPERIMENT_RESULTS_FILE_H_
#define TOOLS_EXPERIMENT_RESULTS_FILE_H_

#include <fstream>
#include <map>
#include <string>

#include "absl/status/statusor.h"
#include "tools/experiment/sweep.h"

namespace stablemate {

using RunResults = std::map<RunKey, RunResult>;

class ResultsFile {
 public:
  // Takes over the rows that the file has, unless `overwrite`. InvalidArgument,
  // with the line, if one is not of this sweep. "-" is standard output.
  static absl::StatusOr<ResultsFile> Open(const std::string& path,
                                          const Sweep& sweep, bool overwrite);

  const RunResults& results() const { return results_; }

  absl::Status Add(const RunResult& result);
  absl::Status Finish();

 private:
  ResultsFile(const std::string& path, const Sweep& sweep);

  absl::Status ReadRows();
  absl::Status Rewrite();
  void WriteAll(std::ostream& out) const;
  absl::Status Written(std::ostream& out) const;

  std::string path_;
  Sweep sweep_;
  bool resumable_;  // False for a pipe or a device, which is written once.
  RunResults results_;
  std::ofstream appending_;
};

}  // namespace stablemate

#endif  // TOOLS_EXPERIMENT_RESULTS_FILE_H_
