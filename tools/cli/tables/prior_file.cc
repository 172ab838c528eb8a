#include "tools/cli/tables/prior_file.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "engine/quote.h"
#include "engine/status_macros.h"
#include "tools/cli/tables/names.h"
#include "tools/cli/tables/place.h"
#include "tools/cli/tables/source_file.h"

namespace stablemate {
namespace {

// The index in `known` of each of `names`, or -1.
std::vector<int> IndicesOf(std::vector<std::string> names,
                           const std::vector<std::string>& known,
                           const char* kind, const Place& place,
                           std::vector<std::string>& warnings) {
  RespellNames(names, known);
  absl::flat_hash_map<std::string_view, int> by_name;
  for (int i = 0; i < std::ssize(known); ++i) by_name[known[i]] = i;
  std::vector<int> indices;
  int unknown = 0;
  std::string example;
  for (const std::string& name : names) {
    const auto found = by_name.find(name);
    indices.push_back(found == by_name.end() ? -1 : found->second);
    if (indices.back() < 0 && unknown++ == 0)
      example = Quote(name) + DidYouMean(name, known);
  }
  if (unknown > 0)
    warnings.push_back(place.Say("left out ", Counted(unknown, kind),
                                 " that the market lacks, such as ", example));
  return indices;
}

// Whether each player's values are 1, 2, 3 and so on, in some order.
bool LookLikeRanks(const SourceTable& table) {
  std::vector<std::vector<double>> by_player(table.players.size());
  for (const SourceRow& row : table.rows)
    by_player[row.player].push_back(row.value);
  for (std::vector<double>& values : by_player) {
    std::ranges::sort(values);
    for (double rank = 0; const double value : values) {
      if (value != ++rank) return false;
    }
  }
  return true;
}

}  // namespace

absl::StatusOr<Market> WithPrior(const Market& market, const std::string& path,
                                 bool two_sided,
                                 std::vector<std::string>& warnings) {
  const absl::StatusOr<SourceFile> read =
      ReadSourceFile(path, {.prior = true}, warnings);
  if (!read.ok()) {
    return Invalid(read.status().message(),
                   "; a prior has the header player,choice 1,choice 2,... or "
                   "player,arm,rank, or is a means file");
  }
  const SourceFile& file = *read;
  const Place place{file.name};
  const std::vector<int> players = IndicesOf(
      file.table.players, market.player_names(), "player", place, warnings);
  const std::vector<int> arms =
      IndicesOf(file.table.arms, market.arm_names(), "arm", place, warnings);
  if (!file.has_ranks && LookLikeRanks(file.table)) {
    warnings.push_back(place.Say(
        "these look like ranks, but are read as means, where higher is better; "
        "for ranks use the columns player,arm,rank"));
  }
  MarketSpec spec = market.Spec();
  spec.prior_is_ranks = file.has_ranks;
  for (const SourceRow& row : file.table.rows) {
    const PairId pair = market.FindPair(players[row.player], arms[row.arm]);
    if (pair == kNoPair) continue;
    ArmSpec& arm = spec.arms[market.arm_of(pair)];
    const auto set = [&](std::vector<double>& prior, double value) {
      prior.resize(arm.ranking.size(), kNoPrior);
      prior[market.arm_rank(pair)] = value;
    };
    set(arm.prior.players, row.value);
    if (two_sided && file.table.has_arm_values && !file.has_ranks)
      set(arm.prior.arms, row.arm_value);
  }
  absl::StatusOr<Market> result = Market::Create(std::move(spec));
  RETURN_IF_ERROR(place.Locate(result.status()));
  if (!result->has_prior())
    return place.Error("the prior has none of the market's pairs");
  return result;
}

}  // namespace stablemate
