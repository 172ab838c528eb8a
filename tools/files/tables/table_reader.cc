#include "tools/files/tables/table_reader.h"

#include <algorithm>
#include <cmath>

#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "tools/files/tables/cell_text.h"
#include "tools/files/tables/header_search.h"
#include "tools/files/tables/names.h"

namespace stablemate {

TableReader::TableReader(Table& table, TableStart start,
                         std::vector<Message>& warnings)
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
        return place().Error(RepeatedColumn(name));
    }
  }
  if (!missing.empty()) return MissingColumns(missing);
  return columns;
}

absl::Status TableReader::MissingColumns(
    const std::vector<std::string>& names) const {
  std::vector<std::string> found;
  Phrase hint;
  for (int i = 0; i < header_.size(); ++i) {
    if (header_[i].empty()) continue;
    found.emplace_back(header_[i]);
    if (hint.empty() && !std::ranges::count(names, HeaderKey(header_[i])))
      hint = DidYouMean(header_[i], names);
  }
  return place(header_.line())
      .Error(Message("missing_columns",
                     "the header has no column {missing}; it has {columns}",
                     ListOfNames(names, " or "), ListOfNames(found))
                 .WithRemedy(hint));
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
          .Error(Message("data_above_header",
                         "this row looks like data, but the header is below "
                         "it, on line {header_line}",
                         first.line())
                     .WithRemedy("move the header up or delete the row"));
    }
  }
  if (first_split != nullptr)
    Warn(place(first_split->line())
             .Say("title_skipped",
                  "skipped as a title, like all above the header on line "
                  "{header_line}",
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
        .Error("repeated_header",
               "the header is repeated here; a file holds one table");
  if (start_.is_header && row.size() > header_.size() && !long_rows_allowed_) {
    return place(row.line())
        .Error(Message("row_too_long",
                       "the row has {cells} cells, but the header on line "
                       "{header_line} has {columns}",
                       row.size(), header_.line(), header_.size())
                   .WithRemedy("put quotes around a name or number that holds "
                               "the separator"));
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
  const std::string name = FullColumnName(column);
  if (cell.empty())
    return place().Error("empty_cell", "{column} is empty", name);
  return place().Error(
      Message("not_a_number", "{cell} in {column} is not a number", Name(cell),
              name)
          .WithRemedy(
              LooksNumeric(cell)
                  ? Phrase("write it like -1234.5, with no thousands separator")
                  : Phrase()));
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
        "not_a_whole_number",
        "{cell} in {column} is not a whole number from 0 to {limit}",
        Name(row()[column]), FullColumnName(column), most);
  }
  return static_cast<int64_t>(value);
}

std::string TableReader::FullColumnName(int column) const {
  return (header_[column].empty() ? "" : "column ") + ColumnName(column);
}

Message RepeatedColumn(std::string_view heading) {
  return {"repeated_column", "the header has the column {column} twice",
          Name(heading)};
}

}  // namespace stablemate
