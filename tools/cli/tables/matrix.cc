#include "tools/cli/tables/matrix.h"

#include <algorithm>
#include <optional>
#include <string_view>

#include "engine/quote.h"
#include "engine/status_macros.h"
#include "tools/cli/tables/cell_text.h"

namespace stablemate {
namespace {

struct Column {
  int arm = -1;  // Provisional; -1 if the header's cell is empty.
  bool has_number = false;
  absl::Status first_text;  // Becomes the error if there is also a number.
};

// The likeliest cause of a bad matrix is a file that was not meant as one.
absl::Status Explain(const TableReader& table, const absl::Status& status) {
  return absl::Status(
      status.code(),
      absl::StrCat(status.message(), " (the header on line ",
                   table.header().line(),
                   " has no column \"arm\", so this is read as a matrix: "
                   "players down, arms across, an empty cell for no pair)"));
}

// A name may be a fraction, such as a dose, but it is more likely that the file
// lacks its row or column of names.
void WarnOfFractions(const TableReader& table, const NameIndex& names,
                     const char* question) {
  if (!std::ranges::all_of(names.names(), LooksNumeric)) return;
  for (int i = 0; i < names.size(); ++i) {
    const std::optional<WrittenNumber> number = ParseNumber(names.names()[i]);
    if (number && number->value > 0 && number->value < 1) {
      table.Warn(table.place().Say("the matrix has ", names.Describe(i), "; ",
                                   question));
      return;
    }
  }
}

absl::StatusOr<std::vector<Column>> ReadHeader(const TableReader& table,
                                               NameIndex& arms) {
  std::vector<Column> columns(table.header().size());
  for (int i = table.first_column() + 1; i < std::ssize(columns); ++i) {
    if (table.IsEmpty(i)) continue;
    const int known = arms.size();
    ASSIGN_OR_RETURN(columns[i].arm, arms.Add(table.Text(i), table.place()));
    if (columns[i].arm < known) {
      return Explain(table, table.place().Error(arms.Describe(columns[i].arm),
                                                " heads two columns"));
    }
  }
  return columns;
}

// Empty for text in a column that has had no number so far.
absl::StatusOr<std::optional<double>> ReadCell(TableReader& table, int index,
                                               std::vector<Column>& columns) {
  if (index <= table.first_column() || columns[index].arm < 0) {
    return table.place().Error(Quote(table.row()[index]), " is in column ",
                               index + 1, ", which has no name");
  }
  Column& column = columns[index];
  const absl::StatusOr<double> value = table.Number(index);
  if (value.ok()) {
    column.has_number = true;
  } else {
    column.first_text.Update(value.status());
  }
  if (column.has_number) RETURN_IF_ERROR(column.first_text);
  if (value.ok()) return *value;
  if (LooksNumeric(table.row()[index])) return value.status();
  return std::nullopt;
}

absl::StatusOr<std::vector<int>> KeepArms(const TableReader& table,
                                          const std::vector<Column>& columns,
                                          const NameIndex& headings,
                                          NameIndex& arms) {
  const bool any_number = std::ranges::any_of(columns, &Column::has_number);
  std::vector<int> kept(headings.size(), -1);
  for (const Column& column : columns) {
    if (column.arm < 0) continue;
    const std::string& name = headings.names()[column.arm];
    if (column.first_text.ok()) {
      ASSIGN_OR_RETURN(kept[column.arm], arms.Add(name, table.place()));
    } else if (any_number) {
      table.Warn(table.place().Say("ignored the column ", Quote(name),
                                   ", which holds text and no number"));
    } else {
      return Explain(table, column.first_text);
    }
  }
  return kept;
}

}  // namespace

bool IsMatrix(const TableReader& table) {
  const auto has = [&](std::string_view name) {
    return table.FindColumn(name).has_value();
  };
  if (has("arm") || has("choice 1")) return false;
  // A matrix may have "player" in its top left cell, unless the other headings
  // suggest one pair a row with a misnamed arm column.
  return !has("player") ||
         (table.FindColumn("player") == table.first_column() && !has("mean") &&
          !has("score") && !has("rank") && !has("reward"));
}

absl::StatusOr<std::vector<int>> ReadMatrix(
    TableReader& table, NameIndex& players, NameIndex& arms,
    const std::function<absl::Status(int, int, double)>& visit) {
  NameIndex headings(Side::kArms);
  ASSIGN_OR_RETURN(std::vector<Column> columns, ReadHeader(table, headings));
  std::vector<int64_t> lines;  // By player.
  RETURN_IF_ERROR(table.ForEachRow([&]() -> absl::Status {
    ASSIGN_OR_RETURN(
        const int player,
        players.Add(table.Text(table.first_column()), table.place()));
    if (player < std::ssize(lines)) {
      return Explain(table, table.place().Error(players.Describe(player),
                                                " already has a row, on line ",
                                                lines[player]));
    }
    lines.push_back(table.row().line());
    for (int i = 0; i < table.row().size(); ++i) {
      if (i == table.first_column() || table.IsEmpty(i)) continue;
      const auto value = ReadCell(table, i, columns);
      if (!value.ok()) return Explain(table, value.status());
      if (*value) RETURN_IF_ERROR(visit(player, columns[i].arm, **value));
    }
    return absl::OkStatus();
  }));
  ASSIGN_OR_RETURN(std::vector<int> kept,
                   KeepArms(table, columns, headings, arms));
  WarnOfFractions(table, arms, "is its header missing?");
  WarnOfFractions(table, players, "are the names in its first column?");
  if (!lines.empty()) WarnOfTotals(table, players, lines.back());
  WarnOfTotals(table, arms, table.header().line());
  return kept;
}

void WarnOfTotals(const TableReader& table, const NameIndex& names,
                  int64_t line) {
  constexpr std::string_view kTotals[] = {"total", "totals",  "grandtotal",
                                          "sum",   "average", "mean"};
  if (names.size() > 0 &&
      std::ranges::count(kTotals, HeaderKey(names.names().back())) > 0) {
    table.Warn(table.place(line).Say(
        "read ", names.Describe(names.size() - 1),
        " like any other; if it holds totals, delete it"));
  }
}

}  // namespace stablemate
