// A TableReader streams the rows of a user's table, in any encoding, delimiter
// and line end, and skips titles and empty rows. Every table that the command
// line takes is read through one. It is not thread-safe.
//
//   ASSIGN_OR_RETURN(TableReader table,
//                    TableReader::Open(path, {"player", "reward"}, warnings));
//   ASSIGN_OR_RETURN(const int player, table.RequireColumn("player"));
//   ASSIGN_OR_RETURN(const int reward, table.RequireColumn("reward"));
//   RETURN_IF_ERROR(table.ForEachRow([&]() -> absl::Status {
//     ASSIGN_OR_RETURN(const double value, table.Number(reward));
//     if (value < 0) return table.place().Error("the reward is negative");
//     Keep(table.Text(player), value);
//     return absl::OkStatus();
//   }));
//
// Errors read `path:line: cause`. They are InvalidArgument, or
// ResourceExhausted for a cell or row beyond the limits.

#ifndef TOOLS_CLI_TABLES_TABLE_READER_H_
#define TOOLS_CLI_TABLES_TABLE_READER_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "tools/cli/tables/header_search.h"
#include "tools/cli/tables/numbers.h"
#include "tools/cli/tables/place.h"
#include "tools/cli/tables/row_splitter.h"
#include "tools/cli/tables/text_file.h"

namespace stablemate {

class TableReader {
 public:
  // The path "-" is standard input. `known_columns` are all the names that the
  // header may have; they tell it from a title, and none may be there twice.
  // `warnings` must outlive the reader.
  static absl::StatusOr<TableReader> Open(
      const std::string& path,
      const std::vector<std::string_view>& known_columns,
      std::vector<std::string>& warnings);
  static absl::StatusOr<TableReader> Open(
      TextFile file, const std::vector<std::string_view>& known_columns);

  const Row& header() const { return start_.header; }
  // The leftmost column that is not empty.
  int first_column() const { return start_.first_column; }
  // Letter case, spaces and underscores do not matter.
  std::optional<int> FindColumn(std::string_view name) const;
  absl::StatusOr<int> RequireColumn(std::string_view name) const;
  // FindColumn, with a warning if there is only a near miss.
  std::optional<int> OptionalColumn(std::string_view name) const;

  // Lets rows be wider than the header, which is otherwise an error.
  void AllowLongRows() { long_rows_allowed_ = true; }

  // Calls `visit` on each row below the header, and stops at an error. Call it
  // once, and act on no number until it has succeeded: whether 1,234 is
  // ambiguous shows only at the end of the file.
  absl::Status ForEachRow(const std::function<absl::Status()>& visit);

  // The row being visited; outside ForEachRow, the header.
  const Row& row() const { return visiting_ ? splitter_.row() : header(); }
  Place place() const { return place(row().line()); }
  Place place(int64_t line) const { return {file_.name(), line}; }
  void Warn(std::string warning) const;

  bool IsEmpty(int column) const { return row()[column].empty(); }
  // Without the formula guard. Compare names by their NameKey.
  std::string_view Text(int column) const;
  // Finite. An empty cell is an error.
  absl::StatusOr<double> Number(int column);
  // A whole number from 0 to `most`, which is at most 2^53.
  absl::StatusOr<int64_t> Integer(int column, int64_t most = int64_t{1} << 53);

 private:
  TableReader(TextFile file, TableStart start);

  absl::Status Visit(const std::function<absl::Status()>& visit);
  std::string NearMiss(std::string_view name) const;

  TextFile file_;
  TableStart start_;
  std::vector<std::string> keys_;  // Of the header's cells.
  RowSplitter splitter_;
  DecimalMarks marks_;
  bool long_rows_allowed_ = false;
  bool visiting_ = false;
};

}  // namespace stablemate

#endif  // TOOLS_CLI_TABLES_TABLE_READER_H_
