#include <algorithm>

#include "absl/container/flat_hash_set.h"
#include "engine/base/status_macros.h"
#include "tools/files/layouts/proposals.h"

namespace stablemate {
namespace {

constexpr size_t kMostTried = 8;

bool Repeats(const Table& table, const Columns& columns, int column) {
  absl::flat_hash_set<std::string_view> seen;
  return std::ranges::any_of(
      std::span(table.sample).subspan(columns.start.first_data_row()),
      [&](const Row& row) { return !seen.insert(row[column]).second; });
}

// The documented headings of the value's column, the first choice first.
std::vector<std::vector<std::string>> ValueRoles(Role role) {
  if (role == Role::kMarket) return {{"score", "rank"}};
  if (role == Role::kLog) return {{"reward"}, {"score"}};
  if (role == Role::kChoices) return {{"rank", "score", "mean"}};
  return {{"mean"}, {"score", "rank"}};
}

// The columns that their headings, or a flag, offer as the value's.
std::vector<int> WordedValues(const Columns& columns, Role role) {
  std::vector<int> found = columns.Where([](const Column& column) {
    return column.flagged && column.measure != Measure::kNone;
  });
  for (const std::vector<std::string>& roles : ValueRoles(role)) {
    if (found.empty())
      found = columns.Where([&](const Column& column) {
        return std::ranges::count(roles, column.role) > 0;
      });
  }
  if (!found.empty()) return found;
  return columns.Where([&](const Column& column) {
    return (column.role.empty() || column.role == "choice") &&
           column.measure != Measure::kNone && column.numbers > column.texts &&
           !(role == Role::kLog && column.measure == Measure::kRank);
  });
}

std::vector<int> NameColumns(const Columns& columns,
                             const std::vector<int>& values, int capacity) {
  std::vector<int> names = columns.Where([&](const Column& column) {
    const bool is_index =
        column.counts_rows && column.text.empty() && columns.start.is_header;
    return column.side ||
           ((column.role.empty() || column.list) && !column.is_empty() &&
            !is_index && (!column.attribute || column.name));
  });
  std::erase_if(names, [&](int i) {
    return i == capacity || std::ranges::count(values, i) > 0;
  });
  std::ranges::stable_partition(
      names, [&](int i) { return columns[i].side.has_value(); });
  names.resize(std::min(names.size(), kMostTried));
  return names;
}

// Says what a header with a documented heading lacks.
absl::Status Incomplete(Table& table, const Columns& columns,
                        const PairRules& rules, bool has_value) {
  std::vector<std::string> missing;
  for (const Side side : {Side::kPlayers, Side::kArms}) {
    if (columns.Where([&](const Column& column) { return column.side == side; })
            .empty())
      missing.push_back(SideWord(side));
  }
  const std::vector<std::string> roles = ValueRoles(rules.role)[0];
  if (!has_value) missing.insert(missing.end(), roles.begin(), roles.end());
  const bool is_log = rules.role == Role::kLog;
  if (rules.two_sided && rules.role != Role::kMarket &&
      columns.Find("arm_" + roles[0]) < 0)
    missing.push_back("arm_" + roles[0]);
  if (missing.empty()) missing = {"player", "arm"};
  std::vector<Message> unused;
  Message message = MessageOf(
      TableReader(table, columns.start, unused).MissingColumns(missing));
  if (!has_value && columns.Find(is_log ? "mean" : "reward") >= 0)
    message = message.WithRemedy("a file with {column} goes with {option}",
                                 Name(is_log ? "mean" : "reward"),
                                 Option{is_log ? "means" : "replay"});
  const Option naming{
      "columns", missing[0] + (missing.size() > 1 ? "=COLUMN,..." : "=COLUMN")};
  return Invalid(
      message.WithRemedy("name them with {option}", naming)
          .WithRemedy(
              has_value || is_log
                  ? Phrase()
                  : Phrase(
                        "if the rows are in order, best first, give {option}",
                        Option{"columns", "rank=none"})));
}

}  // namespace

absl::Status ProposePairs(Table& table, const Columns& columns,
                          const PairRules& rules,
                          std::vector<Proposal>& proposals) {
  const bool is_log = rules.role == Role::kLog;
  const bool in_order =
      !is_log && std::ranges::count(columns.absent, "rank") > 0;
  const bool needs_value =
      (rules.role != Role::kMarket || !rules.two_sided) && !in_order;
  const int named_player = columns.Find("player");
  const int named_arm = columns.Find("arm");
  const bool sure = named_player >= 0 && named_arm >= 0;
  for (const std::string& role :
       {std::string("player"), std::string("arm"), std::string("capacity"),
        ValueRoles(rules.role)[0][0]}) {
    if (sure && columns.WithRole(role).size() > 1)
      return Place{table.name, table.sample[columns.start.row].line()}.Error(
          RepeatedColumn(role));
  }
  Layout layout{.shape = Shape::kPairs, .start = columns.start};
  if (!is_log) layout.capacity = columns.FindCapacity();
  if (rules.role != Role::kMarket)
    layout.arm_value = columns.Find(is_log ? "arm_reward" : "arm_mean");
  std::vector<int> worded = WordedValues(columns, rules.role);
  if (!needs_value && worded.size() > 1) worded.resize(1);
  const std::vector<int> names = NameColumns(columns, worded, layout.capacity);
  const auto with_side = std::ranges::count_if(
      names, [&](int i) { return columns[i].side.has_value(); });
  const size_t before = proposals.size();
  for (const int player : names) {
    for (const int arm : names) {
      const int sides =
          columns[player].side.has_value() + columns[arm].side.has_value();
      if (player == arm || (named_player >= 0 && player != named_player) ||
          (named_arm >= 0 && arm != named_arm) ||
          sides < std::min<int64_t>(with_side, 2))
        continue;
      std::vector<int> values = worded;
      if (values.empty()) {
        values = columns.Where([](const Column& column) {
          return column.role.empty() && column.is_numeric() &&
                 !column.attribute && !column.side;
        });
        std::erase_if(values, [&](int i) {
          return i == player || i == arm || i == layout.capacity ||
                 (columns[i].counts_rows && columns[i].text.empty() &&
                  columns.size() > 3);
        });
        if (in_order || (!needs_value && (values.size() != 1 || sure)))
          values = {kNoColumn};
        if (values.size() != 1) continue;
        // A number heads no column, though pandas writes 0,1,2 above nameless
        // ones.
        if (values[0] != kNoColumn && ParseNumber(columns[values[0]].text) &&
            !IsSeries(columns, {std::min(player, arm), std::max(player, arm),
                                values[0]}))
          continue;
        // With no heading to go by, the number follows the names.
        if (sides < 2 && values[0] < std::max(player, arm)) continue;
        // A matrix with a column of text has its other names once each.
        const int repeating =
            Repeats(table, columns, player) + Repeats(table, columns, arm);
        const bool both_text = !columns.start.is_header &&
                               columns[player].texts > 0 &&
                               columns[arm].texts > 0;
        if (!sure && sides < 2 && repeating < (both_text ? 1 : 2)) continue;
      }
      if (rules.two_sided && rules.role != Role::kMarket &&
          layout.arm_value == kNoColumn)
        continue;
      for (const int value : values) {
        Proposal& added =
            proposals.emplace_back(Proposal{layout, kPossible + 0.5, sure});
        added.layout.player = player;
        added.layout.arm = arm;
        added.layout.value = value;
        if (value != kNoColumn) added.layout.measure = columns[value].measure;
        added.layout.headed_numbers =
            columns.start.is_header && table.format.empty();
        added.layout.released =
            !in_order && sure && values.size() == 1 &&
            (value == kNoColumn || !columns[value].role.empty());
        for (const auto& [i, side] :
             {std::pair(player, Side::kPlayers), std::pair(arm, Side::kArms)}) {
          if (columns[i].side)
            added.merit += columns[i].side == side ? 0.75 : -0.75;
        }
      }
    }
  }
  const bool expected =
      sure ||
      (with_side == 2 && columns.size() - columns.first == 2 &&
       columns.start.is_header &&
       columns[names[0]].side != columns[names[1]].side &&
       Repeats(table, columns, names[0])) ||
      (is_log && columns.start == TableStart{table.header}) ||
      (named_player >= 0 && !worded.empty() &&
       !columns[worded[0]].role.empty() && !columns[worded[0]].list);
  return proposals.size() == before && expected
             ? Incomplete(table, columns, rules, !worded.empty())
             : absl::OkStatus();
}

}  // namespace stablemate
