#include "tools/cli/tables/table_reader.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/quote.h"
#include "engine/status_macros.h"
#include "tools/cli/tables/cell_text.h"
#include "tools/cli/tables/names.h"

namespace stablemate {

absl::StatusOr<TableReader> TableReader::Open(
    const std::string& path, const std::vector<std::string_view>& known_columns,
    std::vector<std::string>& warnings) {
  ASSIGN_OR_RETURN(TextFile file, TextFile::Open(path, warnings));
  return Open(std::move(file), known_columns);
}

absl::StatusOr<TableReader> TableReader::Open(
    TextFile file, const std::vector<std::string_view>& known_columns) {
  ASSIGN_OR_RETURN(TableStart start, FindHeader(file, known_columns));
  TableReader table(std::move(file), std::move(start));
  for (const std::string_view name : known_columns) {
    if (std::ranges::count(table.keys_, HeaderKey(name)) > 1) {
      return table.place().Error("the header has the column ", Quote(name),
                                 " twice");
    }
  }
  return table;
}

TableReader::TableReader(TextFile file, TableStart start)
    : file_(std::move(file)),
      start_(std::move(start)),
      splitter_(file_.name(), start_.delimiter),
      marks_(start_.delimiter == ';' ? ',' : '.') {
  for (int i = 0; i < header().size(); ++i) {
    keys_.push_back(HeaderKey(header()[i]));
  }
}

std::optional<int> TableReader::FindColumn(std::string_view name) const {
  const auto found = std::ranges::find(keys_, HeaderKey(name));
  if (found == keys_.end()) return std::nullopt;
  return static_cast<int>(found - keys_.begin());
}

absl::StatusOr<int> TableReader::RequireColumn(std::string_view name) const {
  if (const std::optional<int> column = FindColumn(name)) return *column;
  return place(header().line())
      .Error("the header has no column ", Quote(name), NearMiss(name));
}

std::optional<int> TableReader::OptionalColumn(std::string_view name) const {
  const std::optional<int> column = FindColumn(name);
  if (const std::string near = column ? "" : NearMiss(name); !near.empty()) {
    Warn(place(header().line()).Say("ignored a column", near));
  }
  return column;
}

std::string TableReader::NearMiss(std::string_view name) const {
  const std::string wanted[] = {std::string(name)};
  for (int i = 0; i < header().size(); ++i) {
    const std::string hint = DidYouMean(header()[i], wanted);
    if (!hint.empty()) return "; it has " + Quote(header()[i]) + hint;
  }
  return "";
}

absl::Status TableReader::ForEachRow(
    const std::function<absl::Status()>& visit) {
  for (bool more = true; more;) {
    for (std::string_view text = file_.text(); !text.empty();) {
      ASSIGN_OR_RETURN(const bool found, splitter_.Split(text));
      if (found) RETURN_IF_ERROR(Visit(visit));
    }
    file_.Discard();
    ASSIGN_OR_RETURN(more, file_.ReadMore());
  }
  ASSIGN_OR_RETURN(const bool found, splitter_.Finish());
  if (found) RETURN_IF_ERROR(Visit(visit));
  return marks_.Check(file_.name());
}

absl::Status TableReader::Visit(const std::function<absl::Status()>& visit) {
  const Row& next = splitter_.row();
  const bool closes_fence =
      start_.fenced && next.size() == 1 && next[0] == "```";
  if (next.line() <= header().line() || closes_fence) return absl::OkStatus();
  if (next.SameCells(header())) {
    return place(next.line())
        .Error("the header is repeated here; a file holds one table");
  }
  if (next.size() > header().size() && !long_rows_allowed_) {
    return place(next.line())
        .Error("the row has ", next.size(), " cells, but the header on line ",
               header().line(), " has ", header().size(),
               "; put quotes around a name or number that holds the separator");
  }
  visiting_ = true;
  absl::Status status = visit();
  visiting_ = false;
  return status;
}

void TableReader::Warn(std::string warning) const {
  file_.warnings().push_back(std::move(warning));
}

std::string_view TableReader::Text(int column) const {
  const std::string_view text = Unguard(row()[column]);
  // Where decimals take a comma, a spreadsheet exports the name 1 as 1,0.
  if (start_.delimiter == ';' && text.ends_with(",0")) {
    const std::string_view whole = text.substr(0, text.size() - 2);
    if (ShownName(std::string(whole) + ".0") == whole) return whole;
  }
  return text;
}

absl::StatusOr<double> TableReader::Number(int column) {
  const std::string_view cell = row()[column];
  if (const std::optional<WrittenNumber> number = ParseNumber(cell)) {
    marks_.Note(*number, cell, row().line());
    return number->value;
  }
  const std::string name = Quote(header()[column]);
  if (cell.empty()) return place().Error("column ", name, " is empty");
  return place().Error(
      Quote(cell), " in column ", name, " is not a number",
      LooksNumeric(cell)
          ? "; write it like -1234.5, with no thousands separator"
          : "");
}

absl::StatusOr<int64_t> TableReader::Integer(int column, int64_t most) {
  ASSIGN_OR_RETURN(const double value, Number(column));
  if (value < 0 || value > static_cast<double>(most) ||
      value != std::floor(value)) {
    return place().Error(Quote(row()[column]), " in column ",
                         Quote(header()[column]),
                         " is not a whole number from 0 to ", most);
  }
  return static_cast<int64_t>(value);
}

}  // namespace stablemate
