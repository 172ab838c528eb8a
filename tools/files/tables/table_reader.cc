#include "tools/files/tables/table_reader.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_join.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "tools/files/tables/cell_text.h"
#include "tools/files/tables/header_search.h"
#include "tools/files/tables/names.h"

namespace stablemate {

TableReader::TableReader(Table& table, TableStart start,
                         std::vector<std::string>& warnings)
    : table_(table),
      start_(start),
      warnings_(warnings),
      marks_(table.delimiter == ';' ? ',' : '.') {
  header_.Start(table.sample[start.row].line());
  if (start.is_header) header_ = table.sample[start.row];
}

std::optional<int> TableReader::FindColumn(std::string_view name) const {
  const std::string key = HeaderKey(name);
  for (int i = 0; i < header_.size(); ++i) {
    if (HeaderKey(header_[i]) == key) return i;
  }
  return std::nullopt;
}

absl::StatusOr<std::vector<int>> TableReader::RequireColumns(
    const std::vector<std::string>& names) const {
  std::vector<int> columns;
  std::vector<std::string> missing;
  for (const std::string& name : names) {
    columns.push_back(FindColumn(name).value_or(-1));
    if (columns.back() < 0) missing.push_back(name);
    for (int i = columns.back() + 1; i < header_.size(); ++i) {
      if (HeaderKey(header_[i]) == HeaderKey(name))
        return place().Error("the header has the column ", Quote(name),
                             " twice");
    }
  }
  if (!missing.empty()) return MissingColumns(missing);
  return columns;
}

absl::Status TableReader::MissingColumns(
    const std::vector<std::string>& names) const {
  std::vector<std::string> found;
  std::string hint;
  for (int i = 0; i < header_.size(); ++i) {
    if (header_[i].empty()) continue;
    found.emplace_back(header_[i]);
    if (hint.empty() && !std::ranges::count(names, HeaderKey(header_[i])))
      hint = DidYouMean(header_[i], names);
  }
  return place(header_.line())
      .Error("the header has no column ", ListOfNames(names, " or "),
             "; it has ", ListOfNames(found), hint);
}

std::string TableReader::ColumnName(int column) const {
  constexpr size_t kMostBytes = 40;
  std::string_view heading = TrimBlanks(header_[column]);
  if (heading.empty()) return absl::StrCat("column ", column + 1);
  if (heading.size() <= kMostBytes) return Quote(heading);
  heading = heading.substr(0, kMostBytes - 3);
  while (!IsUtf8(heading)) heading.remove_suffix(1);
  return Quote(std::string(heading) + "...");
}

absl::Status TableReader::CheckRowsAbove() const {
  const Row& first = table_.sample[start_.row];
  const Row* first_split = nullptr;
  for (const Row& row : std::span(table_.sample).first(start_.row)) {
    if (row.filled() > 1 && first_split == nullptr) first_split = &row;
    if (row.filled() > 2 && row.filled() == first.filled() &&
        CountNumbers(row) > 0) {
      return place(row.line())
          .Error(
              "this row looks like data, but the header is below it, on line ",
              first.line(), "; move the header up or delete the row");
    }
  }
  if (first_split != nullptr)
    Warn(place(first_split->line())
             .Say("skipped as a title, like all above the header on line ",
                  first.line()));
  return absl::OkStatus();
}

absl::Status TableReader::ForEachRow(
    const std::function<absl::Status()>& visit) {
  RETURN_IF_ERROR(CheckRowsAbove());
  for (const Row& row :
       std::span(table_.sample).subspan(start_.first_data_row()))
    RETURN_IF_ERROR(Visit(row, visit));
  if (sample_only_) return absl::OkStatus();
  while (table_.rest != nullptr) {
    ASSIGN_OR_RETURN(const Row* row, table_.rest->Next());
    if (row == nullptr) break;
    RETURN_IF_ERROR(Visit(*row, visit));
  }
  RETURN_IF_ERROR(marks_.Check(table_.name));
  return per_cents_.Check(table_.name);
}

absl::Status TableReader::Visit(const Row& row,
                                const std::function<absl::Status()>& visit) {
  if (start_.is_header && row.SameCells(header_) && CountNumbers(row) == 0)
    return place(row.line())
        .Error("the header is repeated here; a file holds one table");
  if (start_.is_header && row.size() > header_.size() && !long_rows_allowed_) {
    return place(row.line())
        .Error("the row has ", row.size(), " cells, but the header on line ",
               header_.line(), " has ", header_.size(),
               "; put quotes around a name or number that holds the separator");
  }
  visiting_ = &row;
  absl::Status status = visit();
  visiting_ = nullptr;
  return status;
}

std::string_view TableReader::Text(int column) const {
  const std::string_view text = Unguard(row()[column]);
  // Where decimals take a comma, a spreadsheet exports the name 1 as 1,0.
  if (table_.delimiter == ';' && text.ends_with(",0")) {
    const std::string_view whole = text.substr(0, text.size() - 2);
    if (ShownName(std::string(whole) + ".0") == whole) return whole;
  }
  return text;
}

absl::StatusOr<WrittenNumber> TableReader::Parse(int column) {
  const std::string_view cell = row()[column];
  if (const std::optional<WrittenNumber> number = ParseNumber(cell)) {
    marks_.Note(*number, cell, row().line());
    return *number;
  }
  const std::string name =
      (header_[column].empty() ? "" : "column ") + ColumnName(column);
  if (cell.empty()) return place().Error(name, " is empty");
  return place().Error(
      Quote(cell), " in ", name, " is not a number",
      LooksNumeric(cell)
          ? "; write it like -1234.5, with no thousands separator"
          : "");
}

absl::StatusOr<double> TableReader::Number(int column) {
  ASSIGN_OR_RETURN(const WrittenNumber number, Parse(column));
  return per_cents_.Value(number, row()[column], row().line());
}

absl::StatusOr<int64_t> TableReader::Integer(int column, int64_t most) {
  ASSIGN_OR_RETURN(const WrittenNumber number, Parse(column));
  const double value = number.value;
  if (value < 0 || value > static_cast<double>(most) ||
      value != std::floor(value)) {
    return place().Error(
        Quote(row()[column]), " in ", header_[column].empty() ? "" : "column ",
        ColumnName(column), " is not a whole number from 0 to ", most);
  }
  return static_cast<int64_t>(value);
}

}  // namespace stablemate
