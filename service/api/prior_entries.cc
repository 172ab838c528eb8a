#include "service/api/prior_entries.h"

#include <cmath>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

using EntriesByPair =
    absl::flat_hash_map<std::pair<PlayerId, ArmId>, const v1::PriorEntry*>;

absl::StatusOr<EntriesByPair> IndexEntries(
    const google::protobuf::RepeatedPtrField<v1::PriorEntry>& entries,
    const MarketSpec& spec) {
  absl::flat_hash_map<std::string_view, int32_t> players;
  absl::flat_hash_map<std::string_view, int32_t> arms;
  for (PlayerId player = 0; player < std::ssize(spec.players); ++player)
    players.emplace(spec.players[player], player);
  for (ArmId arm = 0; arm < std::ssize(spec.arms); ++arm)
    arms.emplace(spec.arms[arm].name, arm);
  EntriesByPair by_pair;
  by_pair.reserve(entries.size());
  for (const v1::PriorEntry& entry : entries) {
    const auto player = players.find(entry.player());
    const auto arm = arms.find(entry.arm());
    if (player == players.end()) {
      return Invalid(
          Message("prior_unknown_player",
                  "prior has {player}, who is not a player in the market",
                  Name{entry.player()}));
    }
    if (arm == arms.end()) {
      return Invalid(
          Message("prior_unknown_arm",
                  "the prior of {player} has {arm}, which is not an arm",
                  Name{entry.player()}, Name{entry.arm()}));
    }
    if (!by_pair.try_emplace({player->second, arm->second}, &entry).second) {
      return Invalid(Message("prior_repeated",
                             "the prior of {player} has {arm} twice",
                             Name{entry.player()}, Name{entry.arm()}));
    }
  }
  return by_pair;
}

}  // namespace

absl::Status AddPriorEntries(
    const google::protobuf::RepeatedPtrField<v1::PriorEntry>& entries,
    MarketSpec& spec) {
  if (entries.empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const EntriesByPair by_pair, IndexEntries(entries, spec));
  for (ArmId id = 0; id < std::ssize(spec.arms); ++id) {
    ArmSpec& arm = spec.arms[id];
    if (arm.prior != BySide<double>()) {
      return Invalid(Message("prior_in_two_forms",
                             "the market has prior entries, and arm {arm} has "
                             "a prior of its own; give only one of the two",
                             Name{arm.name}));
    }
    for (size_t rank = 0; rank < arm.ranking.size(); ++rank) {
      const auto found = by_pair.find(std::pair(arm.ranking[rank], id));
      if (found == by_pair.end()) continue;
      const auto set = [&](std::vector<double>& prior, double value) {
        prior.resize(arm.ranking.size(), kNoPrior);
        if (!std::isnan(value)) prior[rank] = value;
      };
      const v1::PriorEntry& entry = *found->second;
      if (entry.has_value()) set(arm.prior.players, entry.value());
      if (entry.has_arm_value()) set(arm.prior.arms, entry.arm_value());
    }
  }
  return absl::OkStatus();
}

}  // namespace stablemate
