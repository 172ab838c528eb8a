#include "tools/cli/tables/header_search.h"

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "engine/status_macros.h"
#include "tools/cli/tables/cell_text.h"
#include "tools/cli/tables/numbers.h"

namespace stablemate {
namespace {

constexpr size_t kSampleRows = 100;
constexpr size_t kEnoughBytes = 1 << 20;

// The start of the file, as one delimiter cuts it.
struct Reading {
  char delimiter = ',';
  std::vector<Row> rows;
  absl::Status stopped;  // Why there are no more rows, if by an error.
  std::optional<size_t> named_header;  // Index into `rows`.
  int numbers = 0;
  int split_rows = 0;

  auto Merit() const {
    const int64_t line = named_header ? rows[*named_header].line() : 0;
    return std::tuple(named_header.has_value(), -line, numbers, split_rows);
  }
};

// True if the whole file was read.
absl::StatusOr<bool> ReadSample(TextFile& file) {
  LineCounter lines;
  size_t counted = 0;
  while (true) {
    lines.Pass(file.text().substr(counted));
    counted = file.text().size();
    const size_t wanted = counted < kEnoughBytes ? 2 * kSampleRows : 8;
    if (std::cmp_greater(lines.line(), wanted) || counted > kMaxRowBytes) {
      return false;
    }
    ASSIGN_OR_RETURN(const bool more, file.ReadMore());
    if (!more) return true;
  }
}

// Leaves out the first cell, which is a name even if it looks like a number.
int CountNumbers(const Row& row) {
  int count = 0;
  for (int i = 1; i < row.size(); ++i) count += ParseNumber(row[i]) ? 1 : 0;
  return count;
}

int CountKnown(const Row& row, std::vector<std::string> keys) {
  int count = 0;
  for (int i = 0; i < row.size(); ++i) {
    count += static_cast<int>(std::erase(keys, HeaderKey(row[i])));
  }
  return count;
}

Reading Read(const TextFile& file, bool whole, char delimiter,
             const std::vector<std::string>& keys) {
  Reading reading{delimiter};
  RowSplitter splitter(file.name(), delimiter);
  std::string_view text = file.text();
  while (reading.rows.size() < kSampleRows) {
    absl::StatusOr<bool> found = splitter.Split(text);
    if (found.ok() && !*found && whole) found = splitter.Finish();
    reading.stopped = found.status();
    if (!found.value_or(false)) break;
    const Row& row = splitter.row();
    if (!reading.named_header && CountKnown(row, keys) >= 2) {
      reading.named_header = reading.rows.size();
    }
    reading.numbers += CountNumbers(row);
    reading.split_rows += row.size() > 1 ? 1 : 0;
    reading.rows.push_back(row);
  }
  return reading;
}

bool GapBelow(const std::vector<Row>& rows, size_t i) {
  return rows[i + 1].line() > rows[i].line() + 1;
}

bool IsTitle(const std::vector<Row>& rows, size_t i) {
  if (rows[i].size() < 2) return true;
  if (i + 1 == rows.size()) return false;
  // The upper quartile, so that neither sparse rows nor one stray cell decide.
  std::vector<int> widths;
  for (size_t j = i + 1; j < rows.size(); ++j) widths.push_back(rows[j].size());
  std::ranges::sort(widths);
  if (rows[i].size() < widths[widths.size() * 3 / 4]) return true;
  // As wide as the table, but the next row makes a better header.
  const Row& next = rows[i + 1];
  const auto labels = [](const Row& row) {
    return row.filled() - (row[0].empty() ? 0 : 1);
  };
  return next.size() >= rows[i].size() && CountNumbers(next) == 0 &&
         (GapBelow(rows, i) || labels(rows[i]) < labels(next));
}

std::optional<size_t> HeaderByShape(const std::vector<Row>& rows) {
  std::optional<size_t> first_split;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (!first_split && rows[i].size() > 1) first_split = i;
    if (IsTitle(rows, i)) continue;
    // Numbers right below other cells are data that outgrew their header.
    const bool is_data = i > 0 && rows[i - 1].filled() > 1 &&
                         !GapBelow(rows, i - 1) && CountNumbers(rows[i]) > 0;
    return is_data ? first_split : i;
  }
  return first_split;
}

absl::Status CheckRowsAbove(const TextFile& file, std::span<const Row> above,
                            const Row& header) {
  const Row* first_split = nullptr;
  for (const Row& row : above) {
    if (row.filled() > 1 && first_split == nullptr) first_split = &row;
    if (row.filled() > 2 && row.filled() == header.filled() &&
        CountNumbers(row) > 0) {
      return Place{file.name(), row.line()}.Error(
          "this row looks like data, but the header is below it, on line ",
          header.line(), "; move the header up or delete the row");
    }
  }
  if (first_split != nullptr) {
    file.warnings().push_back(Place{file.name(), first_split->line()}.Say(
        "skipped as a title, like all above the header on line ",
        header.line()));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<TableStart> FindHeader(
    TextFile& file, std::span<const std::string_view> known_columns) {
  ASSIGN_OR_RETURN(const bool whole, ReadSample(file));
  std::vector<std::string> keys;
  for (const std::string_view name : known_columns) {
    keys.push_back(HeaderKey(name));
  }
  Reading best = Read(file, whole, ',', keys);
  for (const char delimiter : {'|', ';', '\t'}) {
    if (file.text().find(delimiter) == std::string_view::npos) continue;
    Reading other = Read(file, whole, delimiter, keys);
    // The comma loses a draw, since it may be a decimal comma.
    if (other.split_rows > 0 && other.Merit() >= best.Merit()) {
      best = std::move(other);
    }
  }

  const std::vector<Row>& rows = best.rows;
  const std::optional<size_t> header =
      best.named_header ? best.named_header : HeaderByShape(rows);
  if (!header) {
    RETURN_IF_ERROR(best.stopped);
    if (rows.empty()) return Place{file.name()}.Error("the file is empty");
    return Place{file.name(), rows[0].line()}.Error(
        "found no header with two or more columns; separate the columns with "
        "commas, semicolons or tabs");
  }
  const std::span<const Row> above = std::span(rows).first(*header);
  RETURN_IF_ERROR(CheckRowsAbove(file, above, rows[*header]));

  TableStart start{best.delimiter, rows[*header]};
  start.fenced = std::ranges::any_of(
      above, [](const Row& row) { return row[0].starts_with("```"); });
  while (std::ranges::all_of(
      std::span(rows).subspan(*header),
      [&](const Row& row) { return row[start.first_column].empty(); })) {
    ++start.first_column;
  }
  return start;
}

}  // namespace stablemate
