#include "service/programme/leaving.h"

#include "engine/base/status_macros.h"
#include "service/programme/ratings.h"
#include "service/study/updates.h"

namespace stablemate {

absl::Status RemovePlayer(Study& study, const std::string& name,
                          const Done<v1::Change>& done) {
  ASSIGN_OR_RETURN(const LearnerDriver* driver, study.driver());
  const Market& market = driver->learner().market();
  const auto leaver = FindParticipant(market, /*is_arm=*/false, name);
  if (!leaver)
    return ErrorStatus(
        absl::StatusCode::kNotFound,
        Message("unknown_player", "there is no player {player}", Name(name)));
  // It has no prior, so the study keeps its own.
  v1::UpdateStudyRequest update;
  v1::Market& rest = *update.mutable_market();
  std::vector<int32_t> new_indices(market.num_players());
  for (PlayerId player = 0; player < market.num_players(); ++player) {
    new_indices[player] = rest.players_size();
    if (player != leaver->index && !HasLeft(market, {false, player}))
      rest.add_players(market.player_name(player));
  }
  for (ArmId index = 0; index < market.num_arms(); ++index) {
    if (HasLeft(market, {true, index})) continue;
    v1::Arm& arm = *rest.add_arms();
    arm.set_name(market.arm_name(index));
    arm.set_capacity(market.capacity(index));
    for (const PairId pair : market.pairs_of_arm(index)) {
      if (market.player_of(pair) != leaver->index)
        arm.add_ranking_indices(new_indices[market.player_of(pair)]);
    }
  }
  return ApplyUpdate(study, update, done);
}

}  // namespace stablemate
