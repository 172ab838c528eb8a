#include "tools/files/layouts/prior_file.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "engine/base/positions.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "tools/files/tables/names.h"
#include "tools/files/tables/place.h"

namespace stablemate {
namespace {

// The index in `known` of each of `names`, or -1.
std::vector<int> IndicesOf(std::vector<std::string> names,
                           const std::vector<std::string>& known,
                           const char* kind, const Place& place,
                           std::vector<Message>& warnings) {
  RespellNames(names, known);
  std::vector<int> indices = Positions(names, known);
  if (const auto first = std::ranges::find(indices, -1);
      first != indices.end()) {
    const std::string& name = names[first - indices.begin()];
    warnings.push_back(
        place
            .Say("unknown_names_left_out",
                 "left out {count} that the market lacks, such as {name}",
                 Counted(std::ranges::count(indices, -1), kind), Name(name))
            .WithRemedy(DidYouMean(name, known)));
  }
  return indices;
}

}  // namespace

absl::StatusOr<Market> WithPrior(const Market& market, const SourceFile& file,
                                 bool two_sided,
                                 std::vector<Message>& warnings) {
  const Place place{file.name};
  const std::vector<int> players = IndicesOf(
      file.table.players, market.player_names(), "player", place, warnings);
  const std::vector<int> arms =
      IndicesOf(file.table.arms, market.arm_names(), "arm", place, warnings);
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
    return place.Error("no_shared_pair",
                       "the prior has none of the market's pairs");
  return result;
}

}  // namespace stablemate
