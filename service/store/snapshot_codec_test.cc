#include "service/store/snapshot_codec.h"

#include <utility>

#include "gtest/gtest.h"

namespace stablemate {
namespace {

// Every list has its own length, and with enough pairs they span several parts.
LearnerState StateOf(int pairs) {
  LearnerState state{.stage = {.rounds = 7}};
  for (int i = 0; i < pairs; ++i) {
    state.tallies.players.push_back({i, i / 3.0, i / 7.0});
    state.tallies.arms.push_back({i, -i / 5.0, i / 9.0});
    state.asked.push_back(int64_t{i} << 20);
    state.strategy.reals["player_scores"].push_back(i / 11.0);
    state.strategy.reals["arm_scores"].push_back(i / 13.0);
    if (i % 2 == 0) state.stage.pairs.push_back(i);
    if (i % 2 == 0) state.stage.tallies.players.push_back({1, 1, 1});
    if (i % 3 == 0) state.pairs_to_retry.push_back(i);
    if (i % 4 != 0) state.strategy.integers["eliminated"].push_back(i);
    if (i % 5 != 0) state.strategy.integers["next_checks"].push_back(i);
  }
  state.stage.batches = {{{0, 2}, {1, 3}, 5, 4}, {{2}, {1}, 1, 1}};
  return state;
}

TEST(SnapshotCodecTest, ReadsBackWhatItWrote) {
  for (const int pairs : {3, 1 << 15, 100'000}) {
    const LearnerState state = StateOf(pairs);
    EXPECT_TRUE(
        DecodeSnapshot(EncodeSnapshot(state, state.strategy), true).value() ==
        state)
        << pairs;
  }
}

TEST(SnapshotCodecTest, NoticesDamage) {
  const LearnerState state = StateOf(50);
  const std::string blob = EncodeSnapshot(state, state.strategy);
  for (size_t at = 0; at < blob.size(); ++at) {
    EXPECT_TRUE(absl::IsDataLoss(
        DecodeSnapshot(std::string_view(blob).substr(0, at), true).status()))
        << at;
  }
  std::string flipped = blob;
  flipped[blob.size() / 2] ^= 1;
  EXPECT_TRUE(absl::IsDataLoss(DecodeSnapshot(flipped, true).status()));
}

}  // namespace
}  // namespace stablemate
