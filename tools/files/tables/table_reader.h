// A TableReader visits the rows of a Table below its header, and reads their
// cells. It is not thread-safe.
//
//   TableReader reader(table, warnings);
//   ASSIGN_OR_RETURN(auto columns, reader.RequireColumns({"arm", "reward"}));
//   RETURN_IF_ERROR(reader.ForEachRow([&]() -> absl::Status {
//     ASSIGN_OR_RETURN(const double value, reader.Number(columns[1]));
//     if (value < 0) return reader.place().Error("negative", "below 0");
//     Keep(reader.Text(columns[0]), value);
//     return absl::OkStatus();
//   }));
//
// Errors read `path:line: cause`. They are InvalidArgument, or
// ResourceExhausted for a cell or row beyond the limits.

#ifndef TOOLS_FILES_TABLES_TABLE_READER_H_
#define TOOLS_FILES_TABLES_TABLE_READER_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/algorithm/settings.h"
#include "engine/base/message.h"
#include "tools/files/tables/numbers.h"
#include "tools/files/tables/place.h"
#include "tools/files/tables/table.h"

namespace stablemate {

// Where a table begins, as an index into its sample.
struct TableStart {
  size_t row = 0;
  bool is_header = true;

  size_t first_data_row() const { return row + (is_header ? 1 : 0); }
  bool operator==(const TableStart&) const = default;
};

class TableReader {
 public:
  // `table` and `warnings` must outlive the reader.
  TableReader(Table& table, TableStart start, std::vector<Message>& warnings);
  TableReader(Table& table, std::vector<Message>& warnings)
      : TableReader(table, {table.header}, warnings) {}

  const Table& table() const { return table_; }
  TableStart start() const { return start_; }
  // The header row, which has no cells if the table has no header.
  const Row& header() const { return header_; }

  // Letter case, spaces and underscores do not matter.
  std::optional<int> FindColumn(std::string_view name) const;
  // The positions of these columns. Each must be in the header exactly once.
  // The error lists the missing columns, and those that the header has.
  absl::StatusOr<std::vector<int>> RequireColumns(
      const std::vector<std::string>& names) const;
  // The error that RequireColumns() gives, for columns that the caller has
  // found to be missing.
  absl::Status MissingColumns(const std::vector<std::string>& names) const;
  // For a message: the column's heading in quotes, or else its number.
  std::string ColumnName(int column) const;

  // Lets rows be wider than the header, which is otherwise an error.
  void AllowLongRows() { long_rows_allowed_ = true; }
  // Makes ForEachRow stop after the sample, and leave the table as it was.
  void StopAfterSample() { sample_only_ = true; }
  // The scale of the numbers, which settles what 85% means.
  void SetScale(const RewardScale& scale) { per_cents_ = PerCents(scale); }

  // Calls `visit` on each row below the header, and stops at an error. Call it
  // once, and act on no number until it has succeeded: whether 1,234 is
  // ambiguous shows only at the end of the file.
  absl::Status ForEachRow(const std::function<absl::Status()>& visit);

  // The row being visited; outside ForEachRow, the header.
  const Row& row() const { return visiting_ ? *visiting_ : header_; }
  Place place() const { return place(row().line()); }
  Place place(int64_t line) const { return {table_.name, line}; }
  void Warn(Message warning) const { warnings_.push_back(std::move(warning)); }

  bool IsEmpty(int column) const { return row()[column].empty(); }
  // A cell of the current row, without its formula guard. To compare two names,
  // use their NameKey().
  std::string_view Text(int column) const;
  // A cell of the current row as a finite number. An empty cell is an error.
  absl::StatusOr<double> Number(int column);
  // A whole number from 0 to `most`, which is at most 2^53.
  absl::StatusOr<int64_t> Integer(int column, int64_t most = int64_t{1} << 53);

 private:
  // Like ColumnName(), but always says "column".
  std::string FullColumnName(int column) const;
  absl::Status CheckRowsAbove() const;
  absl::Status Visit(const Row& row,
                     const std::function<absl::Status()>& visit);
  absl::StatusOr<WrittenNumber> Parse(int column);

  Table& table_;
  TableStart start_;
  std::vector<Message>& warnings_;
  Row header_;
  DecimalMarks marks_;
  PerCents per_cents_;
  bool long_rows_allowed_ = false;
  bool sample_only_ = false;
  const Row* visiting_ = nullptr;
};

// The message for a header that has one heading twice.
Message RepeatedColumn(std::string_view heading);

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_TABLE_READER_H_
