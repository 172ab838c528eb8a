#include "tools/cli/tables/market_file.h"

#include <utility>

#include "engine/status_macros.h"
#include "tools/cli/tables/json_market.h"
#include "tools/cli/tables/matrix.h"
#include "tools/cli/tables/ranking_lists.h"
#include "tools/cli/tables/scored_market.h"
#include "tools/cli/tables/table_reader.h"

namespace stablemate {
namespace {

absl::StatusOr<MarketDraft> ReadAnyLayout(TextFile file, bool two_sided) {
  if (LooksLikeJson(file.text())) return ReadJsonMarket(file);
  ASSIGN_OR_RETURN(
      TableReader table,
      TableReader::Open(std::move(file), {"arm", "player", "score", "rank",
                                          "capacity", "choice 1", "choice 2",
                                          "1st choice", "choice", "choices"}));
  const bool has_player = table.FindColumn("player").has_value();
  if (table.FindColumn("arm") && has_player) {
    return ReadMarketPairs(table, two_sided);
  }
  if (HasChoiceColumn(table)) return ReadRankingLists(table);
  if (IsMatrix(table)) return ReadMarketMatrix(table, two_sided);
  return table.place().Error(
      "the header fits no layout of a market: write arm,choice 1,choice 2,... "
      "or arm,player,score or arm,player,rank, or a matrix with players down, "
      "arms across and anything but \"arm\" in the corner");
}

}  // namespace

absl::StatusOr<MarketDraft> ReadMarketFile(const std::string& path,
                                           bool two_sided,
                                           std::vector<std::string>& warnings) {
  ASSIGN_OR_RETURN(TextFile file, TextFile::Open(path, warnings));
  const std::string name = file.name();
  ASSIGN_OR_RETURN(MarketDraft draft,
                   ReadAnyLayout(std::move(file), two_sided));
  draft.file = name;
  if (draft.num_pairs() == 0) {
    return Place{name}.Error("the market is empty: no arm lists a player");
  }
  return draft;
}

}  // namespace stablemate
