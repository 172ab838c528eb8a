#include "tools/files/layouts/description.h"

#include <algorithm>

#include "absl/strings/str_join.h"
#include "engine/base/quote.h"
#include "tools/files/tables/names.h"

namespace stablemate {
namespace {

constexpr size_t kShownPartners = 6;

std::string DirectionPhrase(const Layout& layout, const PairRules& rules,
                            const PairFile& file) {
  if (rules.role == Role::kMarket && rules.two_sided)
    return "whose order is not used";
  if (layout.has_lists() ||
      (layout.shape == Shape::kPairs && layout.value == kNoColumn))
    return "best first";
  if (file.lower_is_better) return "lower is better";
  return rules.role != Role::kMarket && rules.scale && rules.scale->minimize
             ? "lower is better"
             : "higher is better";
}

// Which columns gave what. Appends them to `used`.
std::string ColumnsPhrase(const TableReader& table, const Layout& layout,
                          Role role, const PairFile& file,
                          std::vector<int>& used) {
  std::vector<std::string> parts;
  const auto from = [&](const std::string& what, int column) {
    if (column == kNoColumn) return;
    used.push_back(column);
    parts.push_back(what + " from " + table.ColumnName(column));
  };
  const std::string numbers = role == Role::kLog     ? "rewards"
                              : file.lower_is_better ? "ranks"
                              : role == Role::kMeans ? "means"
                                                     : "scores";
  from("players", layout.player);
  from("arms", layout.arm);
  from(numbers, layout.value);
  if (file.has_arm_values) from("the arms' " + numbers, layout.arm_value);
  const std::string rows = SideWord(layout.RowSide(role)) + "s";
  if (layout.shape == Shape::kColumnLists) {
    used.push_back(layout.name);
  } else if (layout.shape != Shape::kPairs && layout.name == kNoColumn) {
    parts.push_back(absl::StrCat(rows, " numbered from ", layout.first_number));
  } else {
    from(rows, layout.name);
  }
  from("seats", layout.capacity);
  if (layout.capacity == kNoColumn && !file.capacities.empty())
    parts.emplace_back("seats from their row");
  std::vector<int> cells = layout.cells;
  std::erase_if(cells, [&](int i) {
    return std::ranges::binary_search(file.text_columns, i);
  });
  if (!cells.empty()) {
    const std::string across =
        layout.shape == Shape::kLists ? "choices"
        : layout.is_matrix() ? SideWord(Opposite(layout.RowSide(role))) + "s"
                             : rows;
    parts.push_back(
        layout.is_matrix() && !layout.start.is_header
            ? absl::StrCat(across, " numbered from ", layout.first_number)
            : absl::StrCat(across, " from ", table.ColumnName(cells.front()),
                           cells.size() > 1
                               ? " to " + table.ColumnName(cells.back())
                               : ""));
  }
  used.insert(used.end(), cells.begin(), cells.end());
  return absl::StrJoin(parts, ", ");
}

std::vector<int> LeftOut(const TableReader& table,
                         const std::vector<int>& used) {
  std::vector<bool> left_out;
  for (const Row& row :
       std::span(table.table().sample).subspan(table.start().row)) {
    left_out.resize(std::max<size_t>(left_out.size(), row.size()));
    for (int i = 0; i < row.size(); ++i)
      left_out[i] = left_out[i] || !row[i].empty();
  }
  for (const int i : used) {
    if (i >= 0 && i < std::ssize(left_out)) left_out[i] = false;
  }
  std::vector<int> columns;
  for (int i = 0; i < std::ssize(left_out); ++i) {
    if (left_out[i]) columns.push_back(i);
  }
  return columns;
}

void WarnOfLists(const TableReader& table, const Layout& layout,
                 const PairFile& file, const PairRules& rules,
                 const std::vector<int>& used) {
  const Side other = Opposite(OwnerOf(rules.role));
  for (const std::string& word : layout.real_names) {
    if (rules.unacceptable.empty() && file.names(other).Find(word))
      table.Warn(
          table.place(0)
              .Say("blank_word_as_name", "read {cell} as a name", Name(word))
              .WithRemedy("if it is padding, give {option}",
                          Option{"unacceptable", word}));
  }
  // A long list or a mistyped heading would lose names to such a column.
  for (const int i :
       layout.released ? LeftOut(table, used) : std::vector<int>()) {
    if (i > std::ranges::min(layout.cells))
      return table.Warn(table.place().Say(
          "column_not_a_choice",
          "ignored the column {column}, which is not headed as a choice",
          table.ColumnName(i)));
  }
}

}  // namespace

std::string ShapePhrase(const Layout& layout, Role role) {
  const std::string owners =
      "the " + SideWord(OwnerOf(role)) + "s' ranking lists";
  const std::string header = layout.start.is_header ? "" : " without a header";
  switch (layout.shape) {
    case Shape::kPairs:
      return (role == Role::kLog ? "a log" : "pair rows") + header;
    case Shape::kMatrix:
    case Shape::kArmsDown:
      return "a matrix with " + SideWord(layout.RowSide(role)) + "s down" +
             (header.empty() ? "" : " and no header");
    case Shape::kLists:
      return owners + (layout.separator != 0 ? " in one cell" : " along rows") +
             header;
    case Shape::kColumnLists:
      return owners + " down columns";
  }
  return "";
}

std::string Summary(const TableReader& table, const std::string& form,
                    const std::vector<std::string>& parts,
                    const std::vector<int>& used, const std::string& found) {
  const Table& source = table.table();
  std::string line = absl::StrCat(
      "read ", source.name,
      source.sheet.empty() ? "" : ", sheet " + Quote(source.sheet) + ",",
      " as ", source.format.empty() ? "" : source.format + ": ", form);
  for (const std::string& part : parts) absl::StrAppend(&line, "; ", part);
  constexpr size_t kMostNamed = 8;
  const std::vector<int> left_out = LeftOut(table, used);
  for (size_t i = 0; i < std::min(left_out.size(), kMostNamed); ++i)
    absl::StrAppend(&line, i == 0 ? "; left out " : ", ",
                    table.ColumnName(left_out[i]));
  if (left_out.size() > kMostNamed)
    absl::StrAppend(&line, " and ", left_out.size() - kMostNamed, " more");
  return absl::StrCat(line, "; ", found);
}

void WarnOfOtherSheets(const TableReader& table) {
  const Table& source = table.table();
  if (!source.other_sheets.empty())
    table.Warn(
        table.place(0)
            .Say("other_sheets", "read the sheet {sheet}", Name(source.sheet))
            .WithRemedy("{option} chooses another: {other_sheets}",
                        Option{"sheet"}, ListOfNames(source.other_sheets)));
}

std::string SeatsPhrase(const std::vector<std::optional<int>>& capacities) {
  int64_t seats = 0;
  for (const std::optional<int>& capacity : capacities)
    seats += capacity.value_or(1);
  return Counted(seats, "seat");
}

Reading FirstRows(const PairFile& file, Side side, bool show_values) {
  std::vector<std::vector<const SourceRow*>> lists(
      std::min(file.names(side).size(), kShownRows));
  for (const SourceRow& row : file.rows) {
    if (IdOf(row, side) < kShownRows) lists[IdOf(row, side)].push_back(&row);
  }
  Reading reading;
  for (int id = 0; id < std::ssize(lists); ++id) {
    std::ranges::stable_sort(lists[id], {}, [&](const SourceRow* row) {
      return file.lower_is_better ? row->value : -row->value;
    });
    std::string partners;
    double last = 0;
    for (const SourceRow* row : std::span(lists[id]).first(
             std::min(lists[id].size(), kShownPartners))) {
      absl::StrAppend(
          &partners,
          partners.empty()     ? ""
          : row->value == last ? " = "
                               : " > ",
          file.names(Opposite(side)).names()[IdOf(*row, Opposite(side))],
          show_values ? absl::StrCat(" (", row->value, ")") : "");
      last = row->value;
    }
    if (lists[id].size() > kShownPartners)
      absl::StrAppend(&partners, ", and ", lists[id].size() - kShownPartners,
                      " more");
    const bool has_seats =
        side == Side::kArms && !file.capacities.empty() && file.capacities[id];
    reading.first_rows.emplace_back(
        absl::StrCat(
            SideWord(side), " ", file.names(side).names()[id],
            has_seats ? ", " + Counted(*file.capacities[id], "seat") : ""),
        partners.empty() ? "lists no one" : partners);
  }
  return reading;
}

void DescribeReading(const TableReader& table, const Layout& layout,
                     const PairRules& rules, const PairFile& file,
                     Remarks& remarks) {
  std::vector<int> used;
  std::vector<std::string> parts = {
      ColumnsPhrase(table, layout, rules.role, file, used)};
  if (file.blanks > 0)
    parts.push_back(absl::StrCat(Counted(file.blanks, "cell"), " such as ",
                                 Quote(file.first_blank), " taken as empty"));
  if (!rules.unacceptable.empty() &&
      rules.unacceptable != std::vector<std::string>{"none"})
    parts.push_back(
        absl::StrCat(Counted(file.unacceptable, "cell"), " not acceptable"));
  const bool is_log = rules.role == Role::kLog;
  std::string found =
      absl::StrCat(Counted(file.players.size(), "player"), ", ",
                   Counted(file.arms.size(), "arm"), ", ",
                   Counted(std::ssize(file.rows), is_log ? "reward" : "pair"));
  if (const auto zeros = std::ranges::count(file.rows, 0.0, &SourceRow::value);
      zeros > 0 && !is_log && (layout.is_matrix() || layout.value != kNoColumn))
    absl::StrAppend(&found, " (", zeros, " at 0)");
  if (!file.capacities.empty()) {
    absl::StrAppend(&found, ", ", SeatsPhrase(file.capacities));
  } else if (rules.role == Role::kMarket) {
    absl::StrAppend(&found, ", no seats given");
  }
  Reading& reading = remarks.readings.emplace_back(
      is_log ? Reading()
             : FirstRows(file, OwnerOf(rules.role), !layout.has_lists()));
  for (const SourceRow& row : std::span(file.rows).first(
           is_log ? std::min<size_t>(file.rows.size(), kShownRows) : 0))
    reading.first_rows.emplace_back(
        "player " + file.players.names()[row.player],
        absl::StrCat(file.arms.names()[row.arm], " (", row.value, ")"));
  reading.summary = Summary(table,
                            ShapePhrase(layout, rules.role) + ", " +
                                DirectionPhrase(layout, rules, file),
                            parts, used, found);
  WarnOfOtherSheets(table);
  if (const Side side = layout.RowSide(rules.role);
      layout.shape != Shape::kColumnLists &&
      ReadHeading(table.header()[layout.name]).side == Opposite(side)) {
    const Message warning = table.place().Say(
        "heading_of_other_side", "took the column {column} for the {side}s",
        table.ColumnName(layout.name), SideWord(side));
    table.Warn(layout.is_matrix()
                   ? warning.WithRemedy(
                         "{matrix} has players down, and {arms_down} has arms",
                         Option{"layout", "matrix"},
                         Option{"layout", "arms-down"})
                   : WithRolesOfLists(warning, Opposite(side)));
  }
  if (layout.has_lists()) WarnOfLists(table, layout, file, rules, used);
}

Message WithRolesOfLists(const Message& message, Side owner) {
  const Phrase for_arms("the arms' lists go with {option}", Option{"market"});
  if (owner == Side::kArms) return message.WithRemedy(for_arms);
  return message
      .WithRemedy("the players' true preferences go with {option}",
                  Option{"choices"})
      .WithRemedy("the players' wishes go with {option}", Option{"prior"})
      .WithRemedy(for_arms);
}

}  // namespace stablemate
