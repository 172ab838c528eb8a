#include "tools/files/layouts/market_file.h"

#include <algorithm>
#include <utility>

#include "engine/base/quote.h"

namespace stablemate {

MarketDraft RankPlayers(PairFile file, bool two_sided,
                        std::vector<Message>& warnings) {
  MarketDraft draft{.file = file.name,
                    .has_capacity_column = !file.capacities.empty()};
  draft.capacities = std::move(file.capacities);
  draft.capacities.resize(file.arms.size());
  // Each ranking holds its rows at first, and then their players.
  draft.rankings.resize(file.arms.size());
  for (int i = 0; i < std::ssize(file.rows); ++i)
    draft.rankings[file.rows[i].arm].push_back(i);
  const double sign = file.lower_is_better ? 1 : -1;
  int tied_arms = 0;
  Message first_tie;
  std::vector<std::pair<double, int>> places;
  for (ArmId arm = 0; arm < file.arms.size(); ++arm) {
    std::vector<PlayerId>& ranking = draft.rankings[arm];
    places.clear();
    for (const int i : ranking)
      places.emplace_back(sign * file.rows[i].value, i);
    if (!std::ranges::is_sorted(places)) std::ranges::sort(places);
    const auto player = [&](const std::pair<double, int>& place) {
      return file.rows[place.second].player;
    };
    std::ranges::transform(places, ranking.begin(), player);
    const auto tie =
        std::ranges::adjacent_find(places, {}, &std::pair<double, int>::first);
    if (tie != places.end() && tied_arms++ == 0) {
      first_tie = Place{file.name, file.lines[tie[1].second]}.Say(
          "tied_ranking", "{arm} gives equal {numbers} to {first} and {second}",
          file.arms.Describe(arm), file.lower_is_better ? "ranks" : "scores",
          file.players.Describe(player(tie[0])),
          file.players.Describe(player(tie[1])));
    }
  }
  if (!two_sided && tied_arms > 0)
    warnings.push_back(first_tie.WithSuffix(Phrase(
        "; ties, in {count}, keep file order", Counted(tied_arms, "arm"))));
  draft.players = std::move(file.players);
  draft.arms = std::move(file.arms);
  return draft;
}

}  // namespace stablemate
