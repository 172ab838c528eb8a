#include <cmath>
#include <initializer_list>
#include <memory>

#include "engine/learner/learner.h"
#include "engine/testing/random_market.h"
#include "engine/testing/refusal.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

constexpr auto kDataLoss = absl::StatusCode::kDataLoss;

Batch& OpenBatch(LearnerState& state) { return state.stage.batches.back(); }

class StateCheckTest : public ::testing::Test {
 protected:
  using Damage = void (*)(LearnerState&);

  absl::Status Restore(const LearnerState& state) const {
    return Learner::Restore(market_, settings_, state).status();
  }

  void ExpectRefused(const char* part, std::initializer_list<Damage> damages) {
    ASSERT_EQ(Restore(sound_), absl::OkStatus());
    int number = 0;
    for (const Damage damage : damages) {
      LearnerState state = sound_;
      damage(state);
      ++number;
      EXPECT_TRUE(IsRefusal(Restore(state), part, kDataLoss))
          << "damage " << number;
    }
  }

  // Pairs 0 to 3 have seats, and pair 4 has none.
  std::shared_ptr<const Market> market_ =
      MarketOf(2, {{0, 1}, {1, 0}, {1}}, {1, 1, 0});
  Settings settings_{.algorithm = "elimination"};
  LearnerState sound_ = Learner::Create(market_, settings_).value()->Snapshot();
};

TEST_F(StateCheckTest, RefusesDamagedTallies) {
  ExpectRefused(
      "tallies",
      {[](auto& s) { s = {}; }, [](auto& s) { s.tallies.players.pop_back(); },
       [](auto& s) { s.tallies.arms = s.tallies.players; },
       [](auto& s) { s.tallies.players[1].count = -1; },
       [](auto& s) { s.tallies.players[1].sum = NAN; },
       [](auto& s) { s.tallies.players[1].squares = INFINITY; },
       [](auto& s) { s.asked.push_back(0); }});
}

TEST_F(StateCheckTest, RefusesNegativeCounts) {
  ExpectRefused("counts", {[](auto& s) { s.progress.matchings = -1; },
                           [](auto& s) { s.progress.rounds = -1; },
                           [](auto& s) { s.progress.batches = -1; },
                           [](auto& s) { s.progress.rewards = -1; },
                           [](auto& s) { s.progress.missing_rewards = -1; },
                           [](auto& s) { s.stage.rounds = -1; },
                           [](auto& s) { s.asked[2] = -1; }});
}

TEST_F(StateCheckTest, RefusesADamagedBatch) {
  ExpectRefused("batch", {[](auto& s) { s.stage.batches.clear(); },
                          [](auto& s) { s.stage.pairs.pop_back(); },
                          [](auto& s) { s.stage.pairs.push_back(4); },
                          [](auto& s) { s.stage.tallies.players.resize(1); },
                          [](auto& s) { s.pairs_to_retry = {5}; },
                          [](auto& s) { OpenBatch(s) = {}; },
                          [](auto& s) { OpenBatch(s).pairs[0] = -1; },
                          [](auto& s) { OpenBatch(s).pairs[0] = 1; },
                          [](auto& s) { OpenBatch(s).counts.pop_back(); },
                          [](auto& s) { OpenBatch(s).counts[0] = 0; },
                          [](auto& s) { OpenBatch(s).repeats = 0; },
                          [](auto& s) { OpenBatch(s).cover_size = 1; }});
}

TEST_F(StateCheckTest, RefusesSavedListsOfTheWrongShape) {
  ExpectRefused("algorithm state",
                {[](auto& s) {
                   s.strategy.integers["eliminated"] = {2, 1};
                 },
                 [](auto& s) { s.strategy.integers["eliminated"] = {4}; },
                 [](auto& s) { s.strategy.integers["next_checks"].pop_back(); },
                 [](auto& s) { s.strategy.reals["player_scores"].pop_back(); },
                 [](auto& s) { s.strategy.reals["player_scores"][0] = NAN; },
                 [](auto& s) { s.strategy.reals["arm_scores"].resize(5); }});
}

TEST_F(StateCheckTest, RefusesADamagedBank) {
  settings_.algorithm = "certified";
  sound_ = Learner::Create(market_, settings_).value()->Snapshot();
  ExpectRefused("algorithm state",
                {[](auto& s) { s.strategy = {}; },
                 [](auto& s) { s.strategy.integers["claims"].at(2) = 9; },
                 [](auto& s) { s.strategy.integers["claims"].at(0) = 1; },
                 [](auto& s) { s.strategy.integers["claims"].at(0) = 256; },
                 [](auto& s) { s.strategy.integers["claims"].pop_back(); },
                 [](auto& s) { s.strategy.reals["money"].at(1) = NAN; },
                 [](auto& s) { s.strategy.reals["money"].at(0) = 0.5; },
                 [](auto& s) { s.strategy.reals["reserve"] = {}; },
                 [](auto& s) { s.strategy.reals["reserve"] = {1}; }});
}

TEST_F(StateCheckTest, RefusesTheStateOfAnotherStudy) {
  settings_.two_sided = true;
  EXPECT_TRUE(IsRefusal(Restore(sound_), "tallies", kDataLoss));
  settings_.two_sided = false;
  market_ = MarketOf(2, {{0, 1}, {1, 0}});
  EXPECT_TRUE(IsRefusal(Restore(sound_), "tallies", kDataLoss));
}

TEST_F(StateCheckTest, RefusesBadSettings) {
  settings_.delta = 0;
  EXPECT_TRUE(IsRefusal(Restore(sound_), "delta"));
}

}  // namespace
}  // namespace stablemate
