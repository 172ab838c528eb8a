// The sheet that `study ask` writes and `study tell` reads, one trial a row:
//
//   study,batch,matching,player,arm,trial,reward[,arm_reward]
//
// A row stands alone, so a sheet may be sorted, split and sent back in parts.

#ifndef TOOLS_CLI_FEEDBACK_SHEET_H_
#define TOOLS_CLI_FEEDBACK_SHEET_H_

#include <cstdint>
#include <ostream>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "stablemate/v1/trials.pb.h"
#include "tools/cli/tables/csv_writer.h"

namespace stablemate {

class SheetWriter {
 public:
  // Writes the header. `study` must outlive the writer.
  SheetWriter(const v1::Description& study, std::ostream& out);

  void Add(const v1::Batch& part);
  int64_t matchings() const { return matchings_; }

 private:
  const v1::Description& study_;
  CsvWriter csv_;
  int64_t matchings_ = 0;
};

// A row that has a reward, or the word "missing".
struct SheetRow {
  int64_t batch = 0;
  int32_t player = 0;
  int32_t arm = 0;
  int64_t trial = 0;
  bool missing = false;
  double reward = 0;
  double arm_reward = 0;
  int64_t line = 0;
};

struct Sheet {
  std::string name;            // For messages.
  std::vector<SheetRow> rows;  // In order of batch.
  int64_t blank_rows = 0;      // Not answered yet.
};

// InvalidArgument, with the line, for a row that cannot be of this study.
absl::StatusOr<Sheet> ReadSheet(const std::string& path,
                                const v1::Description& study,
                                std::vector<std::string>& warnings);

// `rows` are all of one batch.
v1::Report ToReport(std::span<const SheetRow> rows, bool two_sided);

}  // namespace stablemate

#endif  // TOOLS_CLI_FEEDBACK_SHEET_H_
