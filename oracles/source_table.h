// A SourceTable holds the contents of a file of means or of a replay log, as
// plain data.

#ifndef ORACLES_SOURCE_TABLE_H_
#define ORACLES_SOURCE_TABLE_H_

#include <cstdint>
#include <string>
#include <vector>

namespace stablemate {

struct SourceRow {
  int32_t player = 0;    // Index into SourceTable::players.
  int32_t arm = 0;       // Index into SourceTable::arms.
  double value = 0;      // The player's mean, or one of its logged rewards.
  double arm_value = 0;  // The arm's, if the table has them.
};

struct SourceTable {
  // Both lists are in order of first appearance in the file. A Tape is keyed by
  // these indices.
  std::vector<std::string> players;
  std::vector<std::string> arms;
  // In file order. A table of means has each pair once.
  std::vector<SourceRow> rows;
  bool has_arm_values = false;
};

}  // namespace stablemate

#endif  // ORACLES_SOURCE_TABLE_H_
