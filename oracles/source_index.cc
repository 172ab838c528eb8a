#include "oracles/source_index.h"

#include <algorithm>
#include <numeric>
#include <string_view>
#include <utility>

#include "engine/base/positions.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

std::pair<int32_t, int32_t> PairOf(const SourceRow& row) {
  return {row.player, row.arm};
}

}  // namespace

SourceIndex::SourceIndex(SourceTable table, std::vector<std::string> players,
                         std::vector<std::string> arms)
    : table_(std::move(table)),
      first_pair_(table_.players.size() + 1),
      study_players_(std::move(players)),
      study_arms_(std::move(arms)),
      table_player_(Positions(study_players_, table_.players)),
      table_arm_(Positions(study_arms_, table_.arms)) {
  std::vector<SourceRow>& rows = table_.rows;
  if (!std::ranges::is_sorted(rows, {}, PairOf))
    std::ranges::stable_sort(rows, {}, PairOf);
  for (size_t row = 0; row < rows.size(); ++row) {
    if (row > 0 && PairOf(rows[row]) == PairOf(rows[row - 1])) continue;
    first_row_.push_back(row);
    arm_.push_back(rows[row].arm);
    ++first_pair_[rows[row].player + 1];
  }
  first_row_.push_back(rows.size());
  std::partial_sum(first_pair_.begin(), first_pair_.end(), first_pair_.begin());
}

absl::StatusOr<int32_t> SourceIndex::Find(int32_t player, int32_t arm) const {
  if (player < 0 || player >= std::ssize(table_player_) || arm < 0 ||
      arm >= std::ssize(table_arm_)) {
    return Internal("the study has no pair with indices ", player, " and ",
                    arm);
  }
  if (const int32_t own = table_player_[player]; own >= 0) {
    const auto first = arm_.begin() + first_pair_[own];
    const auto last = arm_.begin() + first_pair_[own + 1];
    const bool has_every_arm =
        last - first == std::ssize(table_.arms) && table_arm_[arm] >= 0;
    const auto found = has_every_arm
                           ? first + table_arm_[arm]
                           : std::lower_bound(first, last, table_arm_[arm]);
    if (found != last && *found == table_arm_[arm])
      return static_cast<int32_t>(found - arm_.begin());
  }
  return Invalid(Message("source_lacks_pair",
                         "the study asks for player {player} with arm {arm}, "
                         "and the source has no such pair",
                         Name{study_players_[player]}, Name{study_arms_[arm]}));
}

}  // namespace stablemate
