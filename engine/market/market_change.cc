#include "engine/market/market_change.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

// Appends the names that `all` lacks, and returns the index of each of `names`.
// `left` receives the indices of the others.
std::vector<int32_t> Merge(const std::vector<std::string>& names,
                           std::vector<std::string>& all,
                           std::vector<int32_t>& left) {
  absl::flat_hash_map<std::string_view, int32_t> position;
  for (int32_t i = 0; i < std::ssize(names); ++i) position[names[i]] = i;
  std::vector<int32_t> indices(names.size(), -1);
  for (int32_t i = 0; i < std::ssize(all); ++i) {
    if (const auto found = position.find(all[i]); found != position.end()) {
      indices[found->second] = i;
    } else {
      left.push_back(i);
    }
  }
  for (size_t i = 0; i < names.size(); ++i) {
    if (indices[i] >= 0) continue;
    indices[i] = static_cast<int32_t>(all.size());
    all.push_back(names[i]);
  }
  return indices;
}

bool HasPlayer(const Market& market, PlayerId player) {
  return player < market.num_players() &&
         !market.HasLeft(Side::kPlayers, player);
}

bool HasArm(const Market& market, ArmId arm) {
  return arm < market.num_arms() && !market.HasLeft(Side::kArms, arm);
}

bool Allows(const Market& market, PlayerId player, ArmId arm) {
  const PairId pair = market.FindPair(player, arm);
  return pair != kNoPair && market.is_allowed(pair);
}

// The arm's players, best first, whom it also accepts in `other`.
std::vector<PlayerId> SharedRanking(const Market& market, ArmId arm,
                                    const Market& other) {
  std::vector<PlayerId> ranking;
  for (const PairId pair : market.pairs_of_arm(arm)) {
    if (Allows(other, market.player_of(pair), arm))
      ranking.push_back(market.player_of(pair));
  }
  return ranking;
}

// Of any pair that is allowed in `after`.
bool PriorDiffers(const Market& before, const Market& after) {
  const auto value = [](const Market& market, Side side, PairId pair) {
    return pair == kNoPair || market.prior().of(side).empty()
               ? kNoPrior
               : market.prior().of(side)[pair];
  };
  for (PairId pair = 0; pair < after.num_pairs() && after.has_prior(); ++pair) {
    const PairId old =
        before.FindPair(after.player_of(pair), after.arm_of(pair));
    for (const Side side : {Side::kPlayers, Side::kArms}) {
      if (after.is_allowed(pair) &&
          value(before, side, old) != value(after, side, pair))
        return true;
    }
  }
  return after.has_prior() && before.prior_is_ranks() != after.prior_is_ranks();
}

Message PlayerMove(const Name& player, bool is_here, bool is_known) {
  if (!is_here) return {"player_left", "player {player} left", player};
  if (is_known) return {"player_returned", "player {player} came back", player};
  return {"player_joined", "player {player} joined", player};
}

Message ArmMove(const Name& arm, bool is_here, bool is_known) {
  if (!is_here) return {"arm_left", "arm {arm} left", arm};
  if (is_known) return {"arm_returned", "arm {arm} came back", arm};
  return {"arm_joined", "arm {arm} joined", arm};
}

Message PairChange(const Market& after, PairId pair) {
  return after.is_allowed(pair)
             ? Message("pair_allowed", "{pair} is now allowed",
                       after.PairPhrase(pair))
             : Message("pair_disallowed", "{pair} is no longer allowed",
                       after.PairPhrase(pair));
}

}  // namespace

absl::StatusOr<Market> ChangedMarket(const Market& before, const Market& now) {
  if (std::ranges::none_of(std::views::iota(0, now.num_pairs()),
                           [&now](PairId pair) { return now.has_seat(pair); }))
    return Invalid(Message("market_has_no_seat",
                           "the new market leaves no pair: no arm has a seat"));
  MarketSpec spec{.players = before.player_names()};
  std::vector<std::string> arm_names = before.arm_names();
  const std::vector<PlayerId> players =
      Merge(now.player_names(), spec.players, spec.players_who_left);
  const std::vector<ArmId> arms =
      Merge(now.arm_names(), arm_names, spec.arms_that_left);
  if (std::ssize(spec.players_who_left) == before.num_players() &&
      std::ssize(spec.arms_that_left) == before.num_arms())
    return Invalid(Message("market_unrelated",
                           "the new market has none of the study's players or "
                           "arms; is it the right one?"));
  for (std::string& name : arm_names) spec.arms.push_back({std::move(name), 0});

  const Market& with_prior = now.has_prior() ? now : before;
  spec.prior_is_ranks = with_prior.prior_is_ranks();
  std::vector<bool> stays(before.num_pairs());
  for (ArmId arm = 0; arm < now.num_arms(); ++arm) {
    ArmSpec& merged = spec.arms[arms[arm]];
    merged.capacity = now.capacity(arm);
    for (const PairId pair : now.pairs_of_arm(arm)) {
      merged.ranking.push_back(players[now.player_of(pair)]);
      const PairId old = before.FindPair(merged.ranking.back(), arms[arm]);
      if (old != kNoPair) stays[old] = true;
      const PairId source = now.has_prior() ? pair : old;
      for (const Side side : {Side::kPlayers, Side::kArms}) {
        if (const std::vector<double>& prior = with_prior.prior().of(side);
            !prior.empty())
          merged.prior.of(side).push_back(source == kNoPair ? kNoPrior
                                                            : prior[source]);
      }
    }
  }
  for (PairId pair = 0; pair < before.num_pairs(); ++pair) {
    if (!stays[pair])
      spec.arms[before.arm_of(pair)].former.push_back(before.player_of(pair));
  }
  return Market::Create(std::move(spec));
}

std::vector<PairId> NewPairIds(const Market& before, const Market& after) {
  std::vector<PairId> ids(before.num_pairs());
  for (PairId pair = 0; pair < before.num_pairs(); ++pair)
    ids[pair] = after.FindPair(before.player_of(pair), before.arm_of(pair));
  return ids;
}

DifferenceList MarketDifferences(const Market& before, const Market& after,
                                 bool ranked, int64_t most) {
  DifferenceList list;
  // A message is made only if it is kept, since there may be millions.
  const auto add = [&](const auto& describe) {
    if (++list.count <= most) list.first.push_back(describe());
  };
  for (PlayerId player = 0; player < after.num_players(); ++player) {
    const bool here = HasPlayer(after, player);
    if (here == HasPlayer(before, player)) continue;
    add([&] {
      return PlayerMove(Name{after.player_name(player)}, here,
                        player < before.num_players());
    });
  }
  for (ArmId arm = 0; arm < after.num_arms(); ++arm) {
    const Name name{after.arm_name(arm)};
    const bool here = HasArm(after, arm);
    if (here != HasArm(before, arm)) {
      add([&] { return ArmMove(name, here, arm < before.num_arms()); });
    } else if (here) {
      if (before.capacity(arm) != after.capacity(arm))
        add([&] {
          return Message("seats_changed",
                         "the seats of arm {arm} went from {before} to {after}",
                         name, before.capacity(arm), after.capacity(arm));
        });
      if (ranked && SharedRanking(before, arm, after) !=
                        SharedRanking(after, arm, before))
        add([&] {
          return Message("ranking_changed",
                         "arm {arm} ranks its players in another order", name);
        });
    }
  }
  for (PairId pair = 0; pair < after.num_pairs(); ++pair) {
    const PlayerId player = after.player_of(pair);
    const ArmId arm = after.arm_of(pair);
    // An agent that comes or goes takes its pairs along, unannounced.
    if (after.is_allowed(pair) != Allows(before, player, arm) &&
        HasPlayer(before, player) && HasPlayer(after, player) &&
        HasArm(before, arm) && HasArm(after, arm))
      add([&] { return PairChange(after, pair); });
  }
  if (PriorDiffers(before, after))
    add([] { return Message("prior_changed", "the prior has changed"); });
  return list;
}

}  // namespace stablemate
