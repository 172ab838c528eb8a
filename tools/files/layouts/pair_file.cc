#include "tools/files/layouts/pair_file.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "engine/market/market.h"
#include "tools/files/layouts/cell_list.h"
#include "tools/files/tables/cell_text.h"

namespace stablemate {
namespace {

bool IsNotANumber(std::string_view cell) {
  return cell == "NaN" || cell == "nan";
}

// A matrix's column.
struct Partner {
  int id = -1;  // Provisional, until the columns of text are known.
  bool has_number = false;
  absl::Status first_text;  // Becomes the error if there is also a number.
};

class PairReader {
 public:
  PairReader(TableReader& table, const Layout& layout, const PairRules& rules)
      : table_(table),
        layout_(layout),
        rules_(rules),
        is_log_(rules.role == Role::kLog),
        side_(layout.RowSide(rules.role)),
        takes_blanks_(std::ranges::count(rules.unacceptable, "none") == 0) {
    for (const std::string& text : rules.unacceptable) {
      if (const auto number = ParseNumber(text))
        unacceptable_numbers_.push_back(number->value);
    }
    if (rules.scale) table.SetScale(*rules.scale);
    if (layout.runs_on) table.AllowLongRows();
  }

  absl::StatusOr<PairFile> Read() && {
    file_.name = table_.table().name;
    file_.rows.reserve(rules_.expected_rows);
    file_.lines.reserve(rules_.expected_rows);
    RETURN_IF_ERROR(layout_.shape == Shape::kPairs   ? ReadPairRows()
                    : layout_.shape == Shape::kLists ? ReadLists()
                    : layout_.is_matrix()            ? ReadMatrix()
                                                     : ReadColumnLists());
    if (layout_.capacity != kNoColumn || !file_.capacities.empty())
      file_.capacities.resize(file_.arms.size());
    if (!is_log_ && !layout_.is_matrix()) RETURN_IF_ERROR(CheckEachPairOnce());
    return std::move(file_);
  }

 private:
  // Whether `cell` is empty, or stands for no pair; it counts the latter.
  bool IsNothing(std::string_view cell) {
    if (cell.empty()) return true;
    if (!rules_.unacceptable.empty()) {
      const std::optional<WrittenNumber> number = ParseNumber(cell);
      if ((cell != "none" &&
           std::ranges::count(rules_.unacceptable, cell) > 0) ||
          (number &&
           std::ranges::count(unacceptable_numbers_, number->value) > 0)) {
        ++file_.unacceptable;
        return true;
      }
    }
    if (!takes_blanks_ || !IsBlankWord(cell) ||
        std::ranges::count(layout_.real_names, cell) > 0)
      return false;
    // Among numbers, NaN more likely comes of a calculation that failed.
    if (!layout_.has_lists() && IsNotANumber(cell)) return false;
    if (file_.blanks++ == 0) file_.first_blank = cell;
    return true;
  }

  absl::StatusOr<double> Value(int column) {
    absl::StatusOr<double> value = table_.Number(column);
    if (value.ok() || is_log_) return value;
    if (IsNotANumber(table_.Text(column)))
      return Invalid(MessageOf(value.status())
                         .WithRemedy("if it means no pair, give {option}",
                                     Option{"unacceptable",
                                            std::string(table_.Text(column))}));
    if (!layout_.worded_numbers) return value;
    if (const std::optional<int> number =
            ReadLabelledNumber(table_.Text(column)))
      return *number;
    const std::optional<int> ordinal = ReadOrdinal(table_.Text(column));
    if (!ordinal) return value;
    ++file_.ordinals;
    return *ordinal;
  }

  absl::Status Add(const SourceRow& row) {
    const int limit = is_log_ ? kMaxReplayRows : kMaxPairs;
    if (std::ssize(file_.rows) == limit)
      return table_.place().OverLimit(limit, is_log_ ? "rows" : "pairs");
    file_.rows.push_back(row);
    file_.lines.push_back(table_.row().line());
    return absl::OkStatus();
  }

  // `id` is on `side_`, and `partner` on the other.
  absl::Status Add(int id, int partner, double value) {
    return Add(side_ == Side::kArms ? SourceRow{partner, id, value}
                                    : SourceRow{id, partner, value});
  }

  absl::Status ReadCapacity(int column, ArmId arm) {
    if (table_.IsEmpty(column) || IsBlankWord(table_.Text(column)))
      return absl::OkStatus();
    ASSIGN_OR_RETURN(const int64_t capacity,
                     table_.Integer(column, std::numeric_limits<int>::max()));
    if (arm >= std::ssize(file_.capacities)) file_.capacities.resize(arm + 1);
    std::optional<int>& kept = file_.capacities[arm];
    if (kept && *kept != capacity)
      return table_.place().Error("conflicting_capacities",
                                  "{arm} has capacity {capacity} here, but "
                                  "{other_capacity} in an earlier row",
                                  file_.arms.Describe(arm), capacity, *kept);
    kept = capacity;
    return absl::OkStatus();
  }

  absl::Status ReadPairRows() {
    const bool is_market = rules_.role == Role::kMarket;
    size_t arm_values = 0;
    int64_t skipped = 0;
    std::vector<int> places;  // By owner, if the rows' order is the ranking.
    RETURN_IF_ERROR(table_.ForEachRow([&]() -> absl::Status {
      const Place place = table_.place();
      const int64_t refused = file_.unacceptable;
      const bool has_value = !IsNothing(table_.Text(layout_.value));
      if (is_log_ &&
          (!has_value ||
           (rules_.two_sided && IsBlankWord(table_.Text(layout_.arm_value))))) {
        ++skipped;
        return absl::OkStatus();
      }
      SourceRow row;
      ASSIGN_OR_RETURN(row.arm,
                       file_.arms.Add(table_.Text(layout_.arm), place));
      RETURN_IF_ERROR(ReadCapacity(layout_.capacity, row.arm));
      // The only way to name an arm that lists nobody.
      if (!has_value && table_.IsEmpty(layout_.player)) return absl::OkStatus();
      ASSIGN_OR_RETURN(row.player,
                       file_.players.Add(table_.Text(layout_.player), place));
      if (!has_value) {
        if (file_.unacceptable > refused) return absl::OkStatus();
        if (is_market && rules_.two_sided) return Add(row);
        if (layout_.value == kNoColumn) {
          places.resize(file_.names(side_).size());
          row.value = ++places[IdOf(row, side_)];
          return Add(row);
        }
        if (table_.IsEmpty(layout_.value))
          return Invalid(
              MessageOf(table_.Number(layout_.value).status())
                  .WithRemedy("write NA if the pair is not allowed"));
        ++skipped;
        return absl::OkStatus();
      }
      ASSIGN_OR_RETURN(row.value, Value(layout_.value));
      if (layout_.arm_value != kNoColumn &&
          (rules_.two_sided ||
           !(table_.IsEmpty(layout_.arm_value) ||
             IsBlankWord(table_.Text(layout_.arm_value))))) {
        ASSIGN_OR_RETURN(row.arm_value, table_.Number(layout_.arm_value));
        ++arm_values;
      }
      return Add(row);
    }));
    file_.blanks = 0;
    if (skipped > 0)
      table_.Warn(table_.place(0).Say(
          "rows_without_number", "skipped {count} with no number in {column}",
          Counted(skipped, "row"), table_.ColumnName(layout_.value)));
    file_.has_arm_values = arm_values == file_.rows.size();
    if (arm_values > 0 && !file_.has_arm_values) {
      table_.Warn(table_.place().Say(
          "column_incomplete",
          "ignored the column {column}, which is empty in {count}",
          table_.ColumnName(layout_.arm_value),
          Counted(file_.rows.size() - arm_values, "row")));
    }
    return absl::OkStatus();
  }

  // Adds the one whose row is being visited.
  absl::StatusOr<int> StartRow(std::string_view name) {
    NameIndex& names = file_.names(side_);
    ASSIGN_OR_RETURN(
        const int id,
        names.Add(layout_.name == kNoColumn
                      ? absl::StrCat(names.size() + layout_.first_number)
                      : std::string(name),
                  table_.place()));
    if (id < std::ssize(row_lines_))
      return table_.place().Error(
          Message("repeated_row",
                  "{who} already has a row, on line {other_line}",
                  names.Describe(id), row_lines_[id])
              .WithRemedy("keep one of them"));
    row_lines_.push_back(table_.row().line());
    if (side_ == Side::kArms)
      RETURN_IF_ERROR(ReadCapacity(layout_.capacity, id));
    return id;
  }

  absl::Status AddChoice(int owner, std::string_view name, int place) {
    if (IsNothing(name)) return absl::OkStatus();
    ASSIGN_OR_RETURN(const int partner,
                     file_.names(Opposite(side_)).Add(name, table_.place()));
    return Add(owner, partner, place);
  }

  absl::Status ReadLists() {
    // In a header that is in order, a short row need not look at every column.
    const bool in_order = std::ranges::is_sorted(layout_.cells);
    RETURN_IF_ERROR(table_.ForEachRow([&]() -> absl::Status {
      const std::string_view name = table_.Text(layout_.name);
      const size_t colon = layout_.colon ? name.find(':') : name.npos;
      ASSIGN_OR_RETURN(
          const int owner,
          StartRow(layout_.colon ? TrimBlanks(name.substr(0, colon)) : name));
      int place = 0;
      if (colon != name.npos)
        RETURN_IF_ERROR(
            AddChoice(owner, TrimBlanks(name.substr(colon + 1)), ++place));
      if (layout_.separator != 0) {
        for (const std::string& item :
             SplitList(table_.Text(layout_.cells[0]), layout_.separator))
          RETURN_IF_ERROR(AddChoice(owner, item, ++place));
        return absl::OkStatus();
      }
      for (const int column : layout_.cells) {
        if (in_order && column >= table_.row().size()) break;
        RETURN_IF_ERROR(AddChoice(owner, table_.Text(column), ++place));
      }
      for (int i = layout_.cells.back() + 1;
           layout_.runs_on && i < table_.row().size(); ++i)
        RETURN_IF_ERROR(AddChoice(owner, table_.Text(i), ++place));
      return absl::OkStatus();
    }));
    if (!row_lines_.empty())
      WarnOfTotals(file_.names(side_), row_lines_.back());
    return absl::OkStatus();
  }

  // Those who head the columns, by column.
  absl::StatusOr<std::vector<Partner>> ReadHeader(NameIndex& names) {
    std::vector<Partner> columns(layout_.cells.back() + 1);
    for (const int i : layout_.cells) {
      std::string name = absl::StrCat(names.size() + layout_.first_number);
      if (layout_.start.is_header) {
        if (table_.IsEmpty(i)) continue;
        std::string_view heading = table_.Text(i);
        if (layout_.common_start > 0) {
          const bool in_brackets = heading[layout_.common_start - 1] == '[';
          heading = TrimBlanks(heading.substr(layout_.common_start));
          if (in_brackets && heading.ends_with(']')) heading.remove_suffix(1);
        }
        name = heading;
      }
      const int known = names.size();
      ASSIGN_OR_RETURN(columns[i].id, names.Add(name, table_.place()));
      if (columns[i].id < known)
        return table_.place().Error("repeated_name", "{who} heads two columns",
                                    names.Describe(columns[i].id));
    }
    return columns;
  }

  // Calls `visit` on the row's cells that are not empty.
  absl::Status ForEachCell(std::vector<Partner>& columns, const auto& visit) {
    const int width = table_.row().size();
    if (!layout_.start.is_header && width > std::ssize(columns))
      return table_.place().Error(
          "row_too_long",
          "the row has {cells} cells, but those above it have {columns}", width,
          columns.size());
    for (const int i : layout_.cells) {
      if (i >= width) break;
      if (table_.IsEmpty(i)) continue;
      if (columns[i].id < 0)
        return table_.place().Error(
            "column_without_name",
            "{cell} is in column {column}, which has no name",
            Name(table_.row()[i]), i + 1);
      RETURN_IF_ERROR(visit(i, columns[i]));
    }
    return absl::OkStatus();
  }

  // True if the row gives the capacities of the arms that head `columns`.
  absl::StatusOr<bool> ReadSeats(std::vector<Partner>& columns,
                                 const NameIndex& arms) {
    const std::string_view label = table_.Text(layout_.name);
    if (!seats_.empty() || !IsSeatsLabel(label) ||
        std::ranges::count(layout_.real_names, label) > 0)
      return false;
    seats_.resize(arms.size());
    RETURN_IF_ERROR(
        ForEachCell(columns, [&](int i, const Partner& arm) -> absl::Status {
          if (IsBlankWord(table_.Text(i))) return absl::OkStatus();
          ASSIGN_OR_RETURN(seats_[arm.id],
                           table_.Integer(i, std::numeric_limits<int>::max()));
          return absl::OkStatus();
        }));
    return true;
  }

  absl::Status ReadColumnLists() {
    ASSIGN_OR_RETURN(std::vector<Partner> columns,
                     ReadHeader(file_.names(side_)));
    int place = 0;
    RETURN_IF_ERROR(table_.ForEachRow([&]() -> absl::Status {
      if (side_ == Side::kArms) {
        ASSIGN_OR_RETURN(const bool seats, ReadSeats(columns, file_.arms));
        if (seats) return absl::OkStatus();
      }
      ++place;
      return ForEachCell(columns, [&](int i, const Partner& owner) {
        return AddChoice(owner.id, table_.Text(i), place);
      });
    }));
    file_.capacities = std::move(seats_);
    return absl::OkStatus();
  }

  absl::Status ReadMatrix() {
    NameIndex headings(Opposite(side_));
    ASSIGN_OR_RETURN(std::vector<Partner> columns, ReadHeader(headings));
    RETURN_IF_ERROR(table_.ForEachRow([&]() -> absl::Status {
      if (side_ == Side::kPlayers) {
        ASSIGN_OR_RETURN(const bool seats, ReadSeats(columns, headings));
        if (seats) return absl::OkStatus();
      }
      ASSIGN_OR_RETURN(const int id, StartRow(table_.Text(layout_.name)));
      return ForEachCell(columns, [&](int i, Partner& column) -> absl::Status {
        if (IsNothing(table_.row()[i])) return absl::OkStatus();
        const absl::StatusOr<double> value = Value(i);
        column.has_number |= value.ok();
        column.first_text.Update(value.status());
        if (column.has_number) RETURN_IF_ERROR(column.first_text);
        if (value.ok()) return Add(id, column.id, *value);
        return LooksNumeric(table_.row()[i]) && !LooksLikeDate(table_.row()[i])
                   ? value.status()
                   : absl::OkStatus();
      });
    }));
    RETURN_IF_ERROR(DropTextColumns(columns, headings));
    WarnOfFractions(file_.names(Opposite(side_)),
                    Phrase("is its header missing?"));
    WarnOfFractions(file_.names(side_),
                    Phrase("are the names in its first column?"));
    if (!row_lines_.empty())
      WarnOfTotals(file_.names(side_), row_lines_.back());
    WarnOfTotals(file_.names(Opposite(side_)), table_.header().line());
    return absl::OkStatus();
  }

  // A column of text with no number names no one, which shows only at the end.
  absl::Status DropTextColumns(const std::vector<Partner>& columns,
                               const NameIndex& headings) {
    std::vector<int> kept(headings.size());
    bool past_numbers = false;
    for (const int i : layout_.cells) {
      const Partner& column = columns[i];
      if (column.id < 0) continue;
      past_numbers |= column.has_number;
      if (column.first_text.ok()) {
        ASSIGN_OR_RETURN(kept[column.id],
                         file_.names(Opposite(side_))
                             .Add(headings.names()[column.id], table_.place()));
        if (!seats_.empty()) file_.capacities.push_back(seats_[column.id]);
        continue;
      }
      if (file_.rows.empty()) return column.first_text;
      file_.text_columns.push_back(i);
      if (past_numbers)
        table_.Warn(table_.place().Say(
            "column_of_text",
            "ignored the column {column}, which holds text and no number",
            table_.ColumnName(i)));
    }
    for (SourceRow& row : file_.rows) {
      int32_t& id = side_ == Side::kArms ? row.player : row.arm;
      id = kept[id];
    }
    return absl::OkStatus();
  }

  // A name may be a fraction, such as a dose, but it is more likely that the
  // file lacks its row or column of names.
  void WarnOfFractions(const NameIndex& names, const Phrase& question) const {
    if (!std::ranges::all_of(names.names(), LooksNumeric)) return;
    for (int i = 0; i < names.size(); ++i) {
      const std::optional<WrittenNumber> number = ParseNumber(names.names()[i]);
      if (number && number->value > 0 && number->value < 1)
        return table_.Warn(table_.place()
                               .Say("fraction_as_name", "the matrix has {who}",
                                    names.Describe(i))
                               .WithRemedy(question));
    }
  }

  void WarnOfTotals(const NameIndex& names, int64_t line) const {
    constexpr std::string_view kTotals[] = {"total", "totals",  "grandtotal",
                                            "sum",   "average", "mean"};
    if (names.size() > 0 &&
        std::ranges::count(kTotals, HeaderKey(names.names().back())) > 0) {
      table_.Warn(table_.place(line)
                      .Say("total_as_name", "read {who} like any other",
                           names.Describe(names.size() - 1))
                      .WithRemedy("if it holds totals, delete it"));
    }
  }

  // A counting sort takes 4 bytes a row, where a hash set takes 20.
  absl::Status CheckEachPairOnce() const {
    const std::vector<SourceRow>& rows = file_.rows;
    const Side other = Opposite(side_);
    std::vector<int> next(file_.names(side_).size() + 1);
    for (const SourceRow& row : rows) ++next[IdOf(row, side_) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    std::vector<int> by_owner(rows.size());
    for (int i = 0; i < std::ssize(rows); ++i)
      by_owner[next[IdOf(rows[i], side_)]++] = i;
    std::vector<std::pair<int, int>> last_seen(file_.names(other).size(),
                                               {-1, -1});
    for (const int i : by_owner) {
      const int owner = IdOf(rows[i], side_);
      const auto [last_owner, last] =
          std::exchange(last_seen[IdOf(rows[i], other)], {owner, i});
      if (last_owner != owner) continue;
      const std::string& name =
          file_.names(other).names()[IdOf(rows[i], other)];
      const bool pads = layout_.has_lists() && (name == "0" || name == "-1");
      const Phrase where =
          file_.lines[last] == file_.lines[i]
              ? Phrase()
              : Phrase(", here and on line {other_line}", file_.lines[last]);
      return table_.place(file_.lines[i])
          .Error(
              Message("repeated_pair", "{owner} lists {other} twice{where}",
                      file_.names(side_).Describe(owner),
                      file_.names(other).Describe(IdOf(rows[i], other)), where)
                  .WithRemedy(pads ? Phrase("if it is padding, give {option}",
                                            Option{"unacceptable", name})
                                   : Phrase()));
    }
    return absl::OkStatus();
  }

  TableReader& table_;
  const Layout& layout_;
  const PairRules& rules_;
  const bool is_log_;
  const Side side_;
  const bool takes_blanks_;
  std::vector<double> unacceptable_numbers_;
  PairFile file_;
  std::vector<int64_t> row_lines_;         // By id on `side_`.
  std::vector<std::optional<int>> seats_;  // From a row, by provisional id.
};

}  // namespace

absl::StatusOr<PairFile> ReadPairs(TableReader& table, const Layout& layout,
                                   const PairRules& rules) {
  return PairReader(table, layout, rules).Read();
}

bool IsBlankWord(std::string_view cell) {
  constexpr std::string_view kWords[] = {
      "NA",   "na",   "N/A",  "n/a",  "#N/A",    "<NA>",    "NaN",     "nan",
      "None", "none", "null", "NULL", "missing", "Missing", "MISSING", "-"};
  if (cell.empty() ||
      std::string_view("Nn#<Mm-").find(cell.front()) == cell.npos)
    return false;
  return std::ranges::count(kWords, cell) > 0;
}

}  // namespace stablemate
