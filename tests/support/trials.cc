#include "tests/support/trials.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "absl/strings/str_cat.h"

namespace stablemate {
namespace {

// In the order of an outcome's rewards.
void AppendTrials(const v1::Matching& matching, std::vector<Trial>& trials) {
  for (int i = 0; i < matching.players_size(); ++i) {
    for (int repeat = 0; repeat < matching.repeats(); ++repeat) {
      trials.push_back({matching.players(i), matching.arms(i),
                        matching.asked_before(i) + repeat});
    }
  }
}

}  // namespace

v1::Market CompleteMarket(int players, int arms, int capacity) {
  v1::Market market;
  for (int player = 0; player < players; ++player)
    market.add_players(absl::StrCat("p", player));
  for (int index = 0; index < arms; ++index) {
    v1::Arm& arm = *market.add_arms();
    arm.set_name(absl::StrCat("a", index));
    arm.set_capacity(capacity);
    for (int player = 0; player < players; ++player)
      arm.add_ranking_indices(player);
  }
  return market;
}

std::ostream& operator<<(std::ostream& stream, const Trial& trial) {
  return stream << 'p' << trial.player << 'a' << trial.arm << '#'
                << trial.number;
}

std::vector<Trial> TrialsOf(const v1::Batch& batch) {
  std::vector<Trial> trials;
  for (const v1::Matching& matching : batch.matchings())
    AppendTrials(matching, trials);
  std::ranges::sort(trials);
  return trials;
}

std::vector<Trial> AllTrials(int players, int arms, int64_t first,
                             int64_t count) {
  std::vector<Trial> trials;
  for (int pair = 0; pair < players * arms; ++pair) {
    for (int64_t number = first; number < first + count; ++number)
      trials.push_back({pair / arms, pair % arms, number});
  }
  return trials;
}

void ExpectRealisable(const v1::Batch& batch, int capacity) {
  for (const v1::Matching& matching : batch.matchings()) {
    EXPECT_GE(matching.repeats(), 1);
    std::map<int, int> arms_of_player;
    std::map<int, int> players_of_arm;
    for (const int player : matching.players())
      EXPECT_EQ(++arms_of_player[player], 1) << "player " << player;
    for (const int arm : matching.arms())
      EXPECT_LE(++players_of_arm[arm], capacity) << "arm " << arm;
  }
}

RewardRule Rotation(int arms, int shift) {
  return [arms, shift](const Trial& trial) {
    const int favourite = (trial.player + shift) % arms;
    const int rank = (trial.arm - favourite + arms) % arms;
    return 1 - rank / (arms - 1.0);
  };
}

v1::Report Answer(const v1::Batch& batch, const RewardRule& reward) {
  v1::Report report;
  report.set_batch_id(batch.id());
  for (const v1::Matching& matching : batch.matchings()) {
    v1::Outcome& outcome = *report.add_outcomes();
    *outcome.mutable_matching() = matching;
    std::vector<Trial> trials;
    AppendTrials(matching, trials);
    for (const Trial& trial : trials) outcome.add_rewards(reward(trial));
  }
  return report;
}

v1::Report Answer(int64_t batch_id, const Trial& trial, double reward) {
  v1::Batch batch;
  batch.set_id(batch_id);
  v1::Matching& matching = *batch.add_matchings();
  matching.add_players(trial.player);
  matching.add_arms(trial.arm);
  matching.add_asked_before(trial.number);
  matching.set_repeats(1);
  return Answer(batch, [reward](const Trial& /*trial*/) { return reward; });
}

}  // namespace stablemate
