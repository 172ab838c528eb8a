#include "service/api/names.h"

#include <algorithm>
#include <string_view>

#include "absl/container/flat_hash_set.h"
#include "engine/base/status_macros.h"

namespace stablemate {

bool DescribeNames(const Market& market, NamesCursor& cursor,
                   v1::Description& part) {
  constexpr int64_t kNamesPerPart = (2 << 20) / kMaxNameBytes;
  auto& [next, players, arms] = cursor;
  if (next == 0 || players > market.num_players())
    players = market.num_players();
  if (next == 0 || arms > market.num_arms()) arms = market.num_arms();
  for (int64_t room = kNamesPerPart; room > 0 && next < players + arms;
       --room, ++next) {
    if (next < players) {
      part.add_players(market.player_name(static_cast<PlayerId>(next)));
    } else {
      part.add_arms(market.arm_name(static_cast<ArmId>(next - players)));
    }
  }
  return next < players + arms;
}

absl::StatusOr<PlayerSet> PlayerSet::Named(
    const Market& market,
    const google::protobuf::RepeatedPtrField<std::string>& names) {
  PlayerSet set;
  if (names.empty()) return set;
  absl::flat_hash_set<std::string_view> unfound(names.begin(), names.end());
  for (PlayerId player = 0; player < market.num_players(); ++player) {
    set.members_.push_back(unfound.erase(market.player_name(player)) > 0);
  }
  for (const std::string& name : names) {
    if (unfound.contains(name))
      return Invalid(Message("unknown_player",
                             "the study has no player {player}", Name{name}));
  }
  return set;
}

bool PlayerSet::Overlaps(const PlayerSet& other) const {
  for (PlayerId player = 0; player < std::ssize(members_); ++player) {
    if (members_[player] && other.contains(player)) return true;
  }
  return members_.empty();
}

}  // namespace stablemate
