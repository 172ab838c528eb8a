#include "tools/cli/tables/scored_market.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <utility>

#include "engine/market.h"
#include "engine/quote.h"
#include "engine/status_macros.h"
#include "tools/cli/tables/matrix.h"

namespace stablemate {
namespace {

struct Score {
  double value;  // Higher is better.
  PlayerId player;
  uint32_t line;
};

class ScoreSheet {
 public:
  explicit ScoreSheet(const TableReader& table) : table_(table) {}

  absl::Status Add(PlayerId player, ArmId arm, double value) {
    if (++count_ > kMaxPairs) {
      return table_.place().OverLimit(kMaxPairs, "pairs");
    }
    if (arm >= std::ssize(by_arm_)) by_arm_.resize(arm + 1);
    by_arm_[arm].push_back(
        {value, player, static_cast<uint32_t>(table_.row().line())});
    return absl::OkStatus();
  }

  // Drops the arms that `kept` maps to -1; the others keep their order.
  void KeepArms(const std::vector<int>& kept) {
    by_arm_.resize(kept.size());
    for (int arm = 0; arm < std::ssize(kept); ++arm) {
      if (kept[arm] >= 0) by_arm_[kept[arm]].swap(by_arm_[arm]);
    }
  }

  // Moves the scores into `draft` as rankings.
  absl::Status Rank(MarketDraft& draft, bool warn_of_ties) {
    by_arm_.resize(draft.arms.size());
    draft.rankings.resize(draft.arms.size());
    draft.capacities.resize(draft.arms.size());
    std::vector<std::pair<ArmId, uint32_t>> last_seen(draft.players.size(),
                                                      {-1, 0});
    int tied_arms = 0;
    std::string first_tie;
    for (ArmId arm = 0; arm < draft.arms.size(); ++arm) {
      std::vector<Score> scores = std::move(by_arm_[arm]);
      for (const Score& score : scores) {
        const auto [seen_by, line] =
            std::exchange(last_seen[score.player], {arm, score.line});
        if (seen_by == arm) {
          return table_.place(score.line)
              .Error(draft.arms.Describe(arm), " already lists ",
                     draft.players.Describe(score.player), ", on line ", line);
        }
      }
      std::ranges::stable_sort(scores, std::greater(), &Score::value);
      draft.rankings[arm].reserve(scores.size());
      for (const Score& score : scores) {
        draft.rankings[arm].push_back(score.player);
      }
      const auto tie = std::ranges::adjacent_find(scores, {}, &Score::value);
      if (tie != scores.end() && tied_arms++ == 0) {
        first_tie =
            table_.place(tie[1].line)
                .Say(draft.arms.Describe(arm), " gives equal scores to ",
                     draft.players.Describe(tie[0].player), " and ",
                     draft.players.Describe(tie[1].player));
      }
    }
    if (warn_of_ties && tied_arms > 0) {
      table_.Warn(absl::StrCat(first_tie, "; ties, in ",
                               Counted(tied_arms, "arm"), ", keep file order"));
    }
    return absl::OkStatus();
  }

 private:
  const TableReader& table_;
  std::vector<std::vector<Score>> by_arm_;
  int count_ = 0;
};

absl::Status ReadCapacity(TableReader& table, int column, ArmId arm,
                          MarketDraft& draft) {
  if (table.IsEmpty(column)) return absl::OkStatus();
  ASSIGN_OR_RETURN(const int64_t capacity,
                   table.Integer(column, std::numeric_limits<int>::max()));
  std::optional<int>& kept = draft.capacities[arm];
  if (kept && *kept != capacity) {
    return table.place().Error(draft.arms.Describe(arm), " has capacity ",
                               capacity, " here, but ", *kept,
                               " in an earlier row");
  }
  kept = capacity;
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<MarketDraft> ReadMarketPairs(TableReader& table,
                                            bool two_sided) {
  ASSIGN_OR_RETURN(const int arm_column, table.RequireColumn("arm"));
  ASSIGN_OR_RETURN(const int player_column, table.RequireColumn("player"));
  const std::optional<int> capacity = table.OptionalColumn("capacity");
  const std::optional<int> score = table.FindColumn("score");
  const std::optional<int> rank = table.FindColumn("rank");
  if (!two_sided && score.has_value() == rank.has_value()) {
    return table.place().Error(
        "the header needs either \"score\" (higher is better) or \"rank\" "
        "(lower is better), and has ",
        score ? "both" : "neither");
  }
  const std::optional<int> order = score ? score : rank;

  MarketDraft draft{.has_capacity_column = capacity.has_value()};
  ScoreSheet sheet(table);
  RETURN_IF_ERROR(table.ForEachRow([&]() -> absl::Status {
    ASSIGN_OR_RETURN(const ArmId arm,
                     draft.AddArm(table.Text(arm_column), table.place()));
    if (capacity) RETURN_IF_ERROR(ReadCapacity(table, *capacity, arm, draft));
    const bool has_value = order && !table.IsEmpty(*order);
    // The only way to name an arm that lists nobody.
    if (table.IsEmpty(player_column) && !has_value) return absl::OkStatus();
    ASSIGN_OR_RETURN(
        const PlayerId player,
        draft.players.Add(table.Text(player_column), table.place()));
    if (two_sided && !has_value) return sheet.Add(player, arm, 0);
    ASSIGN_OR_RETURN(const double value, table.Number(*order));
    return sheet.Add(player, arm, score ? value : -value);
  }));
  RETURN_IF_ERROR(sheet.Rank(draft, !two_sided));
  return draft;
}

absl::StatusOr<MarketDraft> ReadMarketMatrix(TableReader& table,
                                             bool two_sided) {
  MarketDraft draft{.players_in_order = true};
  ScoreSheet sheet(table);
  ASSIGN_OR_RETURN(const std::vector<int> kept,
                   ReadMatrix(table, draft.players, draft.arms,
                              std::bind_front(&ScoreSheet::Add, &sheet)));
  sheet.KeepArms(kept);
  RETURN_IF_ERROR(sheet.Rank(draft, !two_sided));
  return draft;
}

}  // namespace stablemate
