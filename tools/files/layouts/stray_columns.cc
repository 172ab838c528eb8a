#include "tools/files/layouts/stray_columns.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_join.h"
#include "tools/files/layouts/pair_file.h"

namespace stablemate {
namespace {

bool MayHoldSeats(const Table& table, const Layout& layout,
                  const Columns& columns, int i) {
  const Column& column = columns[i];
  if (!column.is_numeric() || column.fractions > 0 || column.counts_rows ||
      column.attribute || column.measure != Measure::kNone)
    return false;
  if (layout.shape == Shape::kLists) return true;
  absl::flat_hash_map<std::string_view, std::string_view> by_arm;
  return std::ranges::all_of(
      std::span(table.sample).subspan(layout.start.first_data_row()),
      [&](const Row& row) {
        return by_arm.emplace(row[layout.arm], row[i]).first->second == row[i];
      });
}

}  // namespace

NamesInColumns::NamesInColumns(const Table& table, const Columns& columns,
                               const std::vector<int>& cells)
    : rows_(std::span(table.sample).subspan(columns.start.first_data_row())) {
  for (const int column : cells) Add(column);
}

void NamesInColumns::Add(int column) {
  cells_.push_back(column);
  for (const Row& row : rows_) names_.insert(row[column]);
}

bool NamesInColumns::Continues(int column) const {
  int filled = 0;
  int known = 0;
  for (const Row& row : rows_) {
    const std::string_view name = row[column];
    if (name.empty() || IsBlankWord(name)) continue;
    if (std::ranges::any_of(cells_, [&](int i) { return row[i] == name; }))
      return false;
    ++filled;
    known += names_.contains(name) ? 1 : 0;
  }
  return known > 0 && 3 * known >= filled;
}

void DoubtStrayColumns(Table& table, const Layout& layout,
                       const ReadingHints& hints, bool needs_seats,
                       std::vector<Message>& doubts) {
  const bool along_rows = layout.shape == Shape::kLists;
  const absl::StatusOr<Columns> columns =
      ProfileColumns(table, layout.start, hints, /*numbers_apply=*/true);
  if (!columns.ok() || (!along_rows && layout.shape != Shape::kPairs)) return;
  std::vector<bool> used(columns->size());
  for (const int i : layout.cells) used[i] = true;
  for (const int i : {layout.name, layout.player, layout.arm, layout.value,
                      layout.capacity}) {
    if (i != kNoColumn) used[i] = true;
  }
  const bool chosen_by_flag = along_rows && (*columns)[layout.cells[0]].flagged;
  const NamesInColumns pool(table, *columns, layout.cells);
  std::vector<Message> unused;
  const TableReader reader(table, layout.start, unused);

  for (int i = 0; i < columns->size(); ++i) {
    const Column& column = (*columns)[i];
    if (used[i] || !column.role.empty()) continue;
    Phrase other;
    if (needs_seats && columns->absent.empty() &&
        MayHoldSeats(table, layout, *columns, i)) {
      other =
          Phrase("hold the seats ({as_seats})",
                 hints.Suggest("columns", absl::StrCat("capacity=", i + 1)));
    } else if (along_rows && !chosen_by_flag && layout.separator == 0 &&
               !column.attribute && !column.counts_rows && pool.Continues(i)) {
      std::vector<int> cells = layout.cells;
      cells.insert(i < cells[0] ? cells.begin() : cells.end(), i);
      const std::string choices =
          absl::StrJoin(cells, ",", [](std::string* out, int cell) {
            absl::StrAppend(out, "choice=", cell + 1);
          });
      other = Phrase("hold a choice ({as_choice})",
                     hints.Suggest("columns", choices));
    } else {
      continue;
    }
    doubts.push_back(reader.place().Say(
        "unexplained_column",
        "{column} may be of no use ({as_unused}), or {other}",
        reader.ColumnName(i),
        hints.Suggest("columns", absl::StrCat("ignore=", i + 1)), other));
    return;
  }
}

}  // namespace stablemate
