#include "tools/cli/tables/capacities_file.h"

#include <limits>
#include <optional>
#include <utility>

#include "engine/quote.h"
#include "engine/status_macros.h"
#include "tools/cli/tables/names.h"
#include "tools/cli/tables/table_reader.h"

namespace stablemate {
namespace {

struct Columns {
  int arm;
  int capacity;
};

// By name where the header has one, and otherwise from the left.
absl::StatusOr<Columns> FindColumns(const TableReader& table,
                                    const NameIndex& arms) {
  const std::optional<int> arm = table.FindColumn("arm");
  const std::optional<int> capacity = table.FindColumn("capacity");
  const auto first_except = [&](std::optional<int> taken) {
    return table.first_column() + (taken == table.first_column() ? 1 : 0);
  };
  Columns columns{.arm = arm.value_or(first_except(capacity))};
  columns.capacity = capacity.value_or(first_except(columns.arm));
  if (ParseNumber(table.Text(columns.capacity)) &&
      arms.Find(table.Text(columns.arm))) {
    return table.place().Error(
        "the header is missing; add the line arm,capacity above this one");
  }
  if (table.header().size() - table.first_column() > 2 && !(arm && capacity)) {
    table.Warn(table.place().Say(
        "took the arms from column ", Quote(table.Text(columns.arm)),
        " and the capacities from column ", Quote(table.Text(columns.capacity)),
        "; to choose others, name them \"arm\" and \"capacity\""));
  }
  return columns;
}

}  // namespace

absl::Status ReadCapacitiesFile(const std::string& path, MarketDraft& draft,
                                std::vector<std::string>& warnings) {
  ASSIGN_OR_RETURN(TableReader table,
                   TableReader::Open(path, {"arm", "capacity"}, warnings));
  ASSIGN_OR_RETURN(Columns columns, FindColumns(table, draft.arms));
  std::vector<int64_t> lines(draft.arms.size());
  bool any_row = false;
  int overridden = 0;
  std::string first_override;
  RETURN_IF_ERROR(table.ForEachRow([&]() -> absl::Status {
    const std::string_view second = table.Text(columns.capacity);
    if (!any_row && !ParseNumber(second) && draft.arms.Find(second)) {
      std::swap(columns.arm, columns.capacity);
    }
    const std::string_view name = table.Text(columns.arm);
    const std::optional<ArmId> arm = draft.arms.Find(name);
    if (!arm) {
      return table.place().Error("the market has no arm ", Quote(name),
                                 DidYouMean(name, draft.arms.names()));
    }
    ASSIGN_OR_RETURN(
        const int64_t capacity,
        table.Integer(columns.capacity, std::numeric_limits<int>::max()));
    std::optional<int>& kept = draft.capacities[*arm];
    if (kept && *kept != capacity) {
      const std::string conflict =
          table.place().Say(draft.arms.Describe(*arm), " has capacity ",
                            capacity, " here, but ", *kept);
      if (lines[*arm] != 0) return Invalid(conflict, " on line ", lines[*arm]);
      if (overridden++ == 0) first_override = conflict;
    }
    kept = capacity;
    lines[*arm] = table.row().line();
    any_row = true;
    return absl::OkStatus();
  }));
  if (!any_row) return table.place().Error("no capacity follows the header");
  if (overridden > 0) {
    table.Warn(absl::StrCat(first_override, " in ", draft.file,
                            "; the capacities file overrides it for ",
                            Counted(overridden, "arm")));
  }
  return absl::OkStatus();
}

}  // namespace stablemate
