#include "service/names.h"

#include <algorithm>
#include <string_view>

#include "absl/container/flat_hash_set.h"
#include "engine/quote.h"
#include "engine/status_macros.h"

namespace stablemate {

bool DescribeNames(const Market& market, int64_t& next, v1::Description& part) {
  constexpr int64_t kNamesPerPart = (2 << 20) / kMaxNameBytes;
  const int64_t total = market.num_players() + market.num_arms();
  for (const int64_t end = std::min(total, next + kNamesPerPart); next < end;
       ++next) {
    if (next < market.num_players()) {
      part.add_players(market.player_name(static_cast<PlayerId>(next)));
    } else {
      part.add_arms(
          market.arm_name(static_cast<ArmId>(next - market.num_players())));
    }
  }
  return next < total;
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
      return Invalid("the study has no player ", Quote(name));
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
