#include "tools/files/layouts/capacities_file.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <utility>

#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "tools/files/layouts/columns.h"
#include "tools/files/layouts/description.h"
#include "tools/files/layouts/json_rows.h"
#include "tools/files/tables/cell_text.h"
#include "tools/files/tables/names.h"

namespace stablemate {
namespace {

class CapacitiesReader {
 public:
  CapacitiesReader(Table& table, TableStart start, MarketDraft& draft,
                   Remarks& remarks)
      : table_(table, start, remarks.warnings),
        draft_(draft),
        remarks_(remarks),
        lines_(draft.arms.size()) {}

  absl::Status ReadDown(int arm, int capacity) {
    RETURN_IF_ERROR(
        table_.ForEachRow([&] { return Take(table_.Text(arm), capacity); }));
    return Finish({"arms from " + table_.ColumnName(arm) + ", seats from " +
                   table_.ColumnName(capacity)},
                  {arm, capacity});
  }

  absl::Status ReadAcross(const std::vector<int>& arms) {
    RETURN_IF_ERROR(table_.ForEachRow([&]() -> absl::Status {
      for (const int i : arms) RETURN_IF_ERROR(Take(table_.header()[i], i));
      return absl::OkStatus();
    }));
    return Finish({"arms from the header"}, arms);
  }

 private:
  absl::Status Take(std::string_view name, int column) {
    const std::optional<ArmId> arm = draft_.arms.Find(name);
    if (!arm)
      return table_.place().Error(
          Message("unknown_arm", "the market has no arm {arm}", Name(name))
              .WithRemedy(DidYouMean(name, draft_.arms.names())));
    ASSIGN_OR_RETURN(const int64_t capacity,
                     table_.Integer(column, std::numeric_limits<int>::max()));
    std::optional<int>& kept = draft_.capacities[*arm];
    if (kept && *kept != capacity) {
      const Message conflict = table_.place().Say(
          "conflicting_capacities",
          "{arm} has capacity {capacity} here, but {other_capacity}",
          draft_.arms.Describe(*arm), capacity, *kept);
      if (lines_[*arm] != 0)
        return Invalid(
            conflict.WithSuffix(Phrase(" on line {other_line}", lines_[*arm])));
      if (overridden_++ == 0) first_override_ = conflict;
    }
    kept = capacity;
    if (std::exchange(lines_[*arm], table_.row().line()) == 0)
      read_.push_back(kept);
    if (reading_.first_rows.size() < kShownRows)
      reading_.first_rows.emplace_back("arm " + draft_.arms.names()[*arm],
                                       Counted(capacity, "seat"));
    return absl::OkStatus();
  }

  absl::Status Finish(const std::vector<std::string>& parts,
                      const std::vector<int>& used) {
    if (read_.empty())
      return table_.place().Error("no_rows", "no capacity follows the header");
    reading_.summary = Summary(
        table_,
        table_.start().is_header ? "capacities" : "capacities without a header",
        parts, used,
        absl::StrCat(Counted(std::ssize(read_), "arm"), ", ",
                     SeatsPhrase(read_)));
    remarks_.readings.push_back(std::move(reading_));
    WarnOfOtherSheets(table_);
    if (overridden_ > 0)
      table_.Warn(first_override_.WithSuffix(Phrase(
          " in {market_file}; the capacities file overrides it for {count}",
          draft_.file, Counted(overridden_, "arm"))));
    return absl::OkStatus();
  }

  TableReader table_;
  MarketDraft& draft_;
  Remarks& remarks_;
  Reading reading_;
  std::vector<int64_t> lines_;  // By arm.
  std::vector<std::optional<int>> read_;
  int overridden_ = 0;
  Message first_override_;
};

// The column that is headed "arm", or else the one that names the most.
int ArmColumn(const Table& table, const Columns& columns,
              const NameIndex& arms) {
  if (const int named = columns.Find("arm"); named >= 0) return named;
  const int capacity = columns.FindCapacity();
  std::vector<double> merits(columns.size());
  for (const Row& row :
       std::span(table.sample).subspan(columns.start.first_data_row())) {
    for (int i = 0; i < row.size(); ++i) merits[i] += arms.Find(row[i]) ? 1 : 0;
  }
  for (int i = 0; i < columns.size(); ++i) {
    // With numbers for names, capacities and row numbers pass for arms too.
    merits[i] += columns[i].side == Side::kArms ? 1.5
                 : i == columns.first &&
                         (!columns[i].text.empty() || columns.size() == 2)
                     ? 1
                     : 0;
    if (i == capacity || i < columns.first) merits[i] = -1;
  }
  return static_cast<int>(std::ranges::max_element(merits) - merits.begin());
}

}  // namespace

absl::StatusOr<Table> OpenCapacities(TextFile file, const ReadingHints& hints) {
  constexpr std::string_view kColumns[] = {"arm", "capacity"};
  if (!file.is_archive() && LooksLikeJson(file.text()))
    return JsonTable(file, Side::kArms, hints.sheet, "capacity");
  return Table::Open(std::move(file), hints.sheet, kColumns);
}

absl::Status ReadCapacities(Table& table, const ReadingHints& hints,
                            MarketDraft& draft, Remarks& remarks) {
  remarks.all_released &= !hints.strict;
  const Row& top = table.sample[table.header];
  std::vector<int> across;
  for (int i = 0; i < top.size(); ++i) {
    if (draft.arms.Find(top[i])) across.push_back(i);
  }
  const Row& last = table.sample.back();
  const bool labelled = !across.empty() && across[0] > 0;
  if (table.sample.size() == table.header + 2 && across.size() > 1 &&
      std::ssize(across) + (labelled ? 1 : 0) >= top.filled() &&
      (top.size() > 2 || !ParseNumber(top[1])) &&
      ParseNumber(last[across[0]])) {
    return CapacitiesReader(table, {table.header}, draft, remarks)
        .ReadAcross(across);
  }
  // A header has no arm's name beside a number.
  bool has_header =
      top.size() != 2 || !((draft.arms.Find(top[0]) && ParseNumber(top[1])) ||
                           (draft.arms.Find(top[1]) && ParseNumber(top[0])));
  if (hints.has_header && hints.has_header->own)
    has_header = hints.has_header->value;
  const TableStart start{table.header, has_header};
  ASSIGN_OR_RETURN(
      const Columns columns,
      ProfileColumns(table, start, hints, /*numbers_apply=*/false));
  const int arm = ArmColumn(table, columns, draft.arms);
  int capacity = columns.FindCapacity();
  if (capacity < 0) {
    std::vector<int> others = columns.Where([&](const Column& column) {
      return &column != &columns[arm] && &column >= &columns[columns.first] &&
             column.role != "ignore" &&
             !(column.counts_rows && column.text.empty() &&
               columns.size() - columns.first > 2);
    });
    std::ranges::stable_partition(
        others, [&](int i) { return columns[i].numbers > 0; });
    const auto is_most = [&](int i) {
      return HeaderKey(columns[i].text).starts_with("max");
    };
    if (std::ranges::count_if(others, is_most) == 1)
      std::erase_if(others, std::not_fn(is_most));
    std::vector<Message> unused;
    if (others.empty())
      return TableReader(table, start, unused).MissingColumns({"capacity"});
    capacity = others[0];
    if (others.size() > 1 && columns[others[1]].numbers > 0) {
      const auto choosing = [&](int column) {
        return hints.Suggest("columns", absl::StrCat("capacity=", column + 1));
      };
      remarks.doubts.push_back(Place{table.name, top.line()}.Say(
          "two_seat_columns",
          "the seats may be in {first} ({first_option}), or in {second} "
          "({second_option})",
          Name(top[capacity]), choosing(capacity), Name(top[others[1]]),
          choosing(others[1])));
    }
  }
  return CapacitiesReader(table, start, draft, remarks).ReadDown(arm, capacity);
}

}  // namespace stablemate
