// A ResultsFile is a sweep's CSV, and its record of what is done. `experiment`
// writes it, from its own runs or the rows of Dask's workers. Not thread-safe.
//
// Each row is appended as its run ends and carries the sweep's parameters, so
// an interrupted sweep resumes from the file alone. At the end it is put in
// order. The file is locked for as long as it is open.

#ifndef TOOLS_HARNESS_EXPERIMENT_RESULTS_FILE_H_
#define TOOLS_HARNESS_EXPERIMENT_RESULTS_FILE_H_

#include <cstdio>
#include <map>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "tools/harness/experiment/row_format.h"

namespace stablemate {

using RunResults = std::map<RunKey, RunResult>;

class ResultsFile {
 public:
  // Takes over the rows that the file has, unless `overwrite`, and changes
  // nothing yet. InvalidArgument if a row is not of this sweep or contradicts
  // an earlier one, or another sweep has the file. "-" is standard output.
  static absl::StatusOr<ResultsFile> Open(const std::string& path,
                                          const Sweep& sweep, bool overwrite);

  // Whether `path` is written once, at the end, and so cannot be resumed.
  static bool IsPipe(const std::string& path);

  const RunResults& results() const { return results_; }
  // The sweep's runs that have no result, ascending.
  std::vector<RunKey> Missing() const;

  const RowFormat& format() const { return format_; }

  absl::Status Add(const RunResult& result);
  absl::Status Finish();

 private:
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  ResultsFile(const std::string& path, const Sweep& sweep)
      : path_(path), format_(sweep) {}

  absl::StatusOr<File> OpenLocked(const std::string& path) const;
  absl::Status ReadRows();
  absl::Status Rewrite();
  bool WriteAll(std::FILE* file) const;
  absl::Status Check(bool written) const;

  std::string path_;
  RowFormat format_;
  RunResults results_;
  File file_{nullptr, std::fclose};  // Null for a pipe, which is written once.
  bool rewritten_ = false;
};

}  // namespace stablemate

#endif  // TOOLS_HARNESS_EXPERIMENT_RESULTS_FILE_H_
