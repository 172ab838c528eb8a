#include "tools/cli/tables/ranking_lists.h"

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

#include "absl/strings/numbers.h"
#include "engine/market.h"
#include "engine/quote.h"
#include "engine/status_macros.h"
#include "tools/cli/tables/cell_text.h"
#include "tools/cli/tables/matrix.h"

namespace stablemate {
namespace {

// 3 for "choice 3" and for "3rd choice"; 1 for "choice" alone.
std::optional<int> ChoiceNumber(std::string_view cell) {
  std::string key = HeaderKey(cell);
  if (key == "choice" || key == "choices") return 1;
  constexpr size_t kWord = std::string_view("choice").size();
  if (key.starts_with("choice")) {
    key.erase(0, kWord);
  } else if (key.ends_with("choice") && key.size() > kWord + 2) {
    key.resize(key.size() - kWord - 2);
  } else {
    return std::nullopt;
  }
  int number = 0;
  if (!absl::SimpleAtoi(key, &number)) return std::nullopt;
  return number;
}

struct Choices {
  std::vector<int> columns;  // Best first.
  // Whether the last choice ends the header, so that a list may run on.
  bool open_ended = false;
};

absl::StatusOr<Choices> FindChoices(const TableReader& table,
                                    std::optional<int> arm,
                                    std::optional<int> capacity) {
  const Row& header = table.header();
  std::map<int, std::vector<int>> by_number;
  std::vector<int>* run = nullptr;
  std::vector<int> ignored;
  for (int i = 0; i < header.size(); ++i) {
    if (const std::optional<int> number = ChoiceNumber(header[i])) {
      run = &by_number[*number];
      if (!run->empty()) {
        return table.place().Error("the header has choice ", *number, " twice");
      }
    } else if (!HeaderKey(header[i]).empty()) {
      run = nullptr;
      if (i != arm && i != capacity) ignored.push_back(i);
    } else if (run == nullptr && !by_number.empty()) {
      ignored.push_back(i);
    }
    // A column with no name, or with "...", continues the choice to its left.
    if (run != nullptr) run->push_back(i);
  }
  if (!ignored.empty()) {
    // A long list or a mistyped heading would lose players to such a column.
    table.Warn(table.place().Say(
        "ignored the column ", Quote(header[ignored[0]]),
        ignored.size() > 1 ? absl::StrCat(" and ", ignored.size() - 1, " more")
                           : "",
        "; only \"arm\", \"capacity\" and \"choice N\" are read"));
  }
  Choices choices;
  for (const auto& [number, columns] : by_number) {
    choices.columns.insert(choices.columns.end(), columns.begin(),
                           columns.end());
  }
  choices.open_ended = choices.columns.back() == header.size() - 1;
  return choices;
}

}  // namespace

bool HasChoiceColumn(const TableReader& table) {
  for (int i = 0; i < table.header().size(); ++i) {
    if (ChoiceNumber(table.header()[i])) return true;
  }
  return false;
}

absl::StatusOr<MarketDraft> ReadRankingLists(TableReader& table) {
  ASSIGN_OR_RETURN(const int arm_column, table.RequireColumn("arm"));
  const std::optional<int> capacity = table.FindColumn("capacity");
  ASSIGN_OR_RETURN(const Choices choices,
                   FindChoices(table, arm_column, capacity));
  if (choices.open_ended) table.AllowLongRows();

  MarketDraft draft{.has_capacity_column = capacity.has_value()};
  std::vector<int64_t> lines;         // By arm.
  std::vector<ArmId> last_listed_by;  // By player.
  int num_pairs = 0;
  const auto add_choice = [&](ArmId arm, int column) -> absl::Status {
    if (table.IsEmpty(column)) return absl::OkStatus();
    ASSIGN_OR_RETURN(const PlayerId player,
                     draft.players.Add(table.Text(column), table.place()));
    last_listed_by.resize(draft.players.size(), -1);
    if (std::exchange(last_listed_by[player], arm) == arm) {
      return table.place().Error(draft.arms.Describe(arm), " lists ",
                                 draft.players.Describe(player), " twice");
    }
    if (++num_pairs > kMaxPairs) {
      return table.place().OverLimit(kMaxPairs, "pairs");
    }
    draft.rankings[arm].push_back(player);
    return absl::OkStatus();
  };
  // In a header that is in order, a short row need not look at every column.
  const bool in_order = std::ranges::is_sorted(choices.columns);
  RETURN_IF_ERROR(table.ForEachRow([&]() -> absl::Status {
    ASSIGN_OR_RETURN(const ArmId arm,
                     draft.AddArm(table.Text(arm_column), table.place()));
    if (arm < std::ssize(lines)) {
      return table.place().Error(draft.arms.Describe(arm),
                                 " already has a row, on line ", lines[arm]);
    }
    lines.push_back(table.row().line());
    if (capacity && !table.IsEmpty(*capacity)) {
      ASSIGN_OR_RETURN(
          draft.capacities[arm],
          table.Integer(*capacity, std::numeric_limits<int>::max()));
    }
    for (const int column : choices.columns) {
      if (in_order && column >= table.row().size()) break;
      RETURN_IF_ERROR(add_choice(arm, column));
    }
    for (int i = table.header().size(); i < table.row().size(); ++i) {
      RETURN_IF_ERROR(add_choice(arm, i));
    }
    return absl::OkStatus();
  }));
  if (!lines.empty()) WarnOfTotals(table, draft.arms, lines.back());
  return draft;
}

}  // namespace stablemate
