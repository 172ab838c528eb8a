#include "tools/files/layouts/columns.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/numbers.h"
#include "tools/files/layouts/pair_file.h"
#include "tools/files/tables/cell_text.h"

namespace stablemate {
namespace {

// By its heading, or else its number, or else the start of its heading.
int FindHinted(const Columns& columns, const ColumnHint& hint,
               bool numbers_apply) {
  const std::string key = HeaderKey(hint.column);
  const auto same = columns.Where([&](const Column& column) {
    return !key.empty() && HeaderKey(column.text) == key;
  });
  if (!same.empty()) return same[0];
  if (int number = 0; absl::SimpleAtoi(hint.column, &number))
    return (hint.own || numbers_apply) && number >= 1 &&
                   number <= columns.size()
               ? number - 1
               : -1;
  const auto longer = columns.Where([&](const Column& column) {
    return !key.empty() && HeaderKey(column.text).starts_with(key);
  });
  return longer.size() == 1 ? longer[0] : -1;
}

bool IsValueRole(std::string_view role) {
  return role == "rank" || role == "score" || role == "mean" ||
         role == "reward";
}

void CountCells(const Table& table, const ReadingHints& hints,
                Columns& columns) {
  const auto rows =
      std::span(table.sample).subspan(columns.start.first_data_row());
  for (const Row& row : rows) {
    for (int i = 0; i < row.size(); ++i) {
      if (row[i].empty() || IsBlankWord(row[i]) ||
          std::ranges::count(hints.unacceptable, row[i]) > 0)
        continue;
      Column& column = columns.all[i];
      const std::optional<WrittenNumber> number = ParseNumber(row[i]);
      const bool numeric =
          number || (LooksNumeric(row[i]) && !LooksLikeDate(row[i]));
      // One cell of other text is enough to know.
      if (!numeric && column.worded == column.texts &&
          (ReadOrdinal(row[i]) || ReadLabelledNumber(row[i])))
        ++column.worded;
      ++(numeric ? column.numbers : column.texts);
      column.fractions +=
          number && number->value != std::floor(number->value) ? 1 : 0;
    }
  }
  // One such column alone is more likely a fact, such as the class.
  const auto worded = columns.Where([](const Column& column) {
    return column.worded > 0 && column.worded == column.texts;
  });
  columns.worded_numbers =
      worded.size() > 1 ||
      (worded.size() == 1 && columns[worded[0]].measure != Measure::kNone);
  for (const int i : columns.worded_numbers ? worded : std::vector<int>())
    columns.all[i].numbers += std::exchange(columns.all[i].texts, 0);
  while (columns.first + 1 < columns.size() &&
         columns[columns.first].is_empty() &&
         columns[columns.first].text.empty())
    ++columns.first;
  const int from = !rows.empty() && rows[0][columns.first] == "0" ? 0 : 1;
  columns.all[columns.first].counts_rows =
      std::ranges::all_of(rows, [&](const Row& row) {
        return row[columns.first] == absl::StrCat(from + (&row - rows.data()));
      });
}

}  // namespace

int Columns::FindCapacity() const {
  if (const int named = Find("capacity"); named >= 0) return named;
  if (std::ranges::count(absent, "capacity") > 0) return -1;
  const auto worded = Where([](const Column& column) {
    return column.capacity && column.numbers >= column.texts;
  });
  return worded.size() == 1 ? worded[0] : -1;
}

absl::StatusOr<Columns> ProfileColumns(Table& table, TableStart start,
                                       const ReadingHints& hints,
                                       bool numbers_apply) {
  Columns columns{.start = start};
  for (const Row& row : std::span(table.sample).subspan(start.row))
    columns.all.resize(std::max(columns.size(), row.size()));
  const Row& header = table.sample[start.row];
  for (int i = 0; start.is_header && i < header.size(); ++i) {
    static_cast<Heading&>(columns.all[i]) = ReadHeading(header[i]);
    columns.all[i].text = header[i];
  }
  CountCells(table, hints, columns);
  int choices = 0;
  for (const ColumnHint& hint : hints.columns) {
    const int found = FindHinted(columns, hint, numbers_apply);
    if (found < 0 && hint.column != "none") {
      std::vector<Message> unused;
      if (hint.own)
        return TableReader(table, start, unused).MissingColumns({hint.column});
      continue;
    }
    hints.use->columns.insert(hint.column);
    // The flag's column takes the role from any that had it by its heading.
    const bool is_list = hint.role == "choice" || hint.role == "list";
    for (Column& column : columns.all) {
      const bool rival = column.role == hint.role ||
                         (IsValueRole(hint.role) && IsValueRole(column.role)) ||
                         (is_list && (column.choice != 0 || column.list));
      if (rival && !column.flagged) static_cast<Heading&>(column) = {};
    }
    if (found < 0) {
      columns.absent.push_back(hint.role);
      continue;
    }
    Column& column = columns.all[found];
    static_cast<Heading&>(column) = *HeadingOfRole(hint.role);
    column.flagged = true;
    if (is_list) column.choice = ++choices;
  }
  return columns;
}

}  // namespace stablemate
