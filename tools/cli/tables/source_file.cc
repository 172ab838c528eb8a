#include "tools/cli/tables/source_file.h"

#include <numeric>
#include <utility>

#include "engine/market.h"
#include "engine/quote.h"
#include "engine/status_macros.h"
#include "tools/cli/tables/matrix.h"
#include "tools/cli/tables/name_index.h"
#include "tools/cli/tables/table_reader.h"

namespace stablemate {
namespace {

class SourceReader {
 public:
  SourceReader(TableReader& table, const SourceRules& rules)
      : table_(table),
        rules_(rules),
        has_lists_(rules.prior && table.FindColumn("choice 1")),
        has_ranks_(has_lists_ || (rules.prior && table.FindColumn("rank") &&
                                  !table.FindColumn("mean"))) {}

  bool has_ranks() const { return has_ranks_; }

  absl::StatusOr<SourceTable> Read() {
    source_.rows.reserve(rules_.expected_rows);
    const bool matrix = !rules_.replay && IsMatrix(table_);
    RETURN_IF_ERROR(has_lists_ ? ReadLists()
                    : matrix   ? ReadCells()
                               : ReadRows());
    if (source_.rows.empty()) {
      return table_.place().Error("no ", value_name(), " follows the header");
    }
    source_.players = players_.names();
    source_.arms = arms_.names();
    return std::move(source_);
  }

 private:
  std::string value_name() const {
    return rules_.replay ? "reward" : has_ranks_ ? "rank" : "mean";
  }

  absl::Status ReadCells() {
    if (rules_.two_sided) {
      return table_.place().Error(
          "--two-sided needs the arms' means too, which a matrix cannot hold; "
          "use the columns player,arm,mean,arm_mean");
    }
    ASSIGN_OR_RETURN(const std::vector<int> kept,
                     ReadMatrix(table_, players_, arms_,
                                [this](int player, int arm, double mean) {
                                  return Add({player, arm, mean});
                                }));
    for (SourceRow& row : source_.rows) row.arm = kept[row.arm];
    return absl::OkStatus();
  }

  // A player, and then its arms, best first.
  absl::Status ReadLists() {
    ASSIGN_OR_RETURN(const int player_column, table_.RequireColumn("player"));
    std::vector<int> columns;  // By rank. A row may go on beyond the header.
    while (const auto column =
               table_.FindColumn(absl::StrCat("choice ", columns.size() + 1)))
      columns.push_back(*column);
    int next_unnamed = table_.header().size();
    table_.AllowLongRows();
    std::vector<uint32_t> lines;
    RETURN_IF_ERROR(table_.ForEachRow([&]() -> absl::Status {
      const Place place = table_.place();
      ASSIGN_OR_RETURN(const int player,
                       players_.Add(table_.Text(player_column), place));
      while (next_unnamed < table_.row().size())
        columns.push_back(next_unnamed++);
      for (double rank = 0; const int column : columns) {
        ++rank;
        if (table_.IsEmpty(column)) continue;
        ASSIGN_OR_RETURN(const int arm, arms_.Add(table_.Text(column), place));
        lines.push_back(place.line);
        RETURN_IF_ERROR(Add({player, arm, rank}));
      }
      return absl::OkStatus();
    }));
    return CheckEachPairOnce(lines);
  }

  absl::Status ReadRows() {
    ASSIGN_OR_RETURN(const int player, table_.RequireColumn("player"));
    ASSIGN_OR_RETURN(const int arm, table_.RequireColumn("arm"));
    ASSIGN_OR_RETURN(const int value, FindValueColumn());
    const std::string arm_name = "arm_" + value_name();
    const std::optional<int> arm_value = table_.OptionalColumn(arm_name);
    if (rules_.two_sided && !arm_value) {
      const absl::Status missing = table_.RequireColumn(arm_name).status();
      return Invalid(missing.message(), " (--two-sided needs it)");
    }
    size_t arm_values = 0;
    std::vector<uint32_t> lines;  // By row, for means.
    RETURN_IF_ERROR(table_.ForEachRow([&]() -> absl::Status {
      const Place place = table_.place();
      SourceRow row;
      ASSIGN_OR_RETURN(row.player, players_.Add(table_.Text(player), place));
      ASSIGN_OR_RETURN(row.arm, arms_.Add(table_.Text(arm), place));
      ASSIGN_OR_RETURN(row.value, table_.Number(value));
      if (arm_value && (rules_.two_sided || !table_.IsEmpty(*arm_value))) {
        ASSIGN_OR_RETURN(row.arm_value, table_.Number(*arm_value));
        ++arm_values;
      }
      if (!rules_.replay) lines.push_back(place.line);
      return Add(row);
    }));
    source_.has_arm_values = arm_values == source_.rows.size();
    if (arm_values > 0 && !source_.has_arm_values) {
      table_.Warn(table_.place().Say(
          "ignored the column ", Quote(arm_name), ", which is empty in ",
          Counted(source_.rows.size() - arm_values, "row")));
    }
    return rules_.replay ? absl::OkStatus() : CheckEachPairOnce(lines);
  }

  absl::StatusOr<int> FindValueColumn() const {
    const char* other = rules_.replay ? "mean" : "reward";
    if (!table_.FindColumn(value_name()) && table_.FindColumn(other)) {
      return table_.place().Error(
          "the header has no column ", Quote(value_name()), "; a file with ",
          Quote(other), " goes with ", rules_.replay ? "--means" : "--replay");
    }
    return table_.RequireColumn(value_name());
  }

  absl::Status Add(const SourceRow& row) {
    const int limit = rules_.replay ? kMaxReplayRows : kMaxPairs;
    if (std::ssize(source_.rows) == limit) {
      return table_.place().OverLimit(limit, rules_.replay ? "rows" : "pairs");
    }
    RETURN_IF_ERROR(CheckScale(row.value));
    if (rules_.two_sided) RETURN_IF_ERROR(CheckScale(row.arm_value));
    source_.rows.push_back(row);
    return absl::OkStatus();
  }

  absl::Status CheckScale(double value) const {
    if (!rules_.scale || rules_.scale->Allows(value)) return absl::OkStatus();
    return table_.place().Error(
        rules_.scale->Check(value).message(),
        rules_.scale->bounded()
            ? "; give the range with --reward-range LO,HI, or use --noise-sd "
              "S or auto for unbounded rewards"
            : " for this --noise-sd");
  }

  // A counting sort by player takes 4 bytes a row, where a hash set takes 20.
  absl::Status CheckEachPairOnce(const std::vector<uint32_t>& lines) const {
    const std::vector<SourceRow>& rows = source_.rows;
    std::vector<int> next(players_.size() + 1);
    for (const SourceRow& row : rows) ++next[row.player + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    std::vector<int> by_player(rows.size());
    for (int i = 0; i < std::ssize(rows); ++i) {
      by_player[next[rows[i].player]++] = i;
    }
    std::vector<int> last_of_arm(arms_.size(), -1);
    for (const int i : by_player) {
      const int last = std::exchange(last_of_arm[rows[i].arm], i);
      if (last >= 0 && rows[last].player == rows[i].player) {
        return table_.place(lines[i]).Error(
            players_.Describe(rows[i].player), " and ",
            arms_.Describe(rows[i].arm), " already have a ", value_name(),
            ", on line ", lines[last]);
      }
    }
    return absl::OkStatus();
  }

  TableReader& table_;
  const SourceRules& rules_;
  const bool has_lists_;
  const bool has_ranks_;
  NameIndex players_{Side::kPlayers};
  NameIndex arms_{Side::kArms};
  SourceTable source_;
};

}  // namespace

absl::StatusOr<SourceFile> ReadSourceFile(const std::string& path,
                                          const SourceRules& rules,
                                          std::vector<std::string>& warnings) {
  std::vector<std::string_view> columns = {"player",   "arm",    "mean",
                                           "arm_mean", "reward", "arm_reward"};
  if (rules.prior) columns.insert(columns.end(), {"rank", "choice 1"});
  ASSIGN_OR_RETURN(TableReader table,
                   TableReader::Open(path, columns, warnings));
  SourceReader reader(table, rules);
  ASSIGN_OR_RETURN(SourceTable source, reader.Read());
  return SourceFile{table.place().file, std::move(source), reader.has_ranks()};
}

}  // namespace stablemate
