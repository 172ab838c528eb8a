// A SourceIndex groups the rows of a SourceTable by pair, and finds a pair from
// a study's player and arm indices. It is immutable, and therefore thread-safe.

#ifndef ORACLES_SOURCE_INDEX_H_
#define ORACLES_SOURCE_INDEX_H_

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "oracles/source_table.h"

namespace stablemate {

class SourceIndex {
 public:
  // `players` and `arms` are the study's names. The table may have them in
  // another order, and may lack some.
  SourceIndex(SourceTable table, std::vector<std::string> players,
              std::vector<std::string> arms);

  // The number of the pair with the study's indices. InvalidArgument, naming
  // the pair, if the table has no row for it.
  absl::StatusOr<int32_t> Find(int32_t player, int32_t arm) const;

  // The table, with its rows grouped by pair.
  const SourceTable& table() const { return table_; }

  // The pair's rows, in file order. There is at least one.
  std::span<const SourceRow> rows(int32_t pair) const {
    return {table_.rows.data() + first_row_[pair],
            table_.rows.data() + first_row_[pair + 1]};
  }

 private:
  SourceTable table_;
  std::vector<size_t> first_row_;    // By pair.
  std::vector<int32_t> arm_;         // By pair, as the table numbers arms.
  std::vector<int32_t> first_pair_;  // By the table's player.
  std::vector<std::string> study_players_;
  std::vector<std::string> study_arms_;
  // By the study's index: the table's, or -1.
  std::vector<int32_t> table_player_;
  std::vector<int32_t> table_arm_;
};

}  // namespace stablemate

#endif  // ORACLES_SOURCE_INDEX_H_
