#include "service/study/batch_layout.h"

#include <gtest/gtest.h>

#include <random>
#include <vector>

#include "service/api/test_learner.h"
#include "tests/support/trials.h"

namespace stablemate {
namespace {

bool Everyone(PairId /*pair*/) { return true; }

struct LaidOut {
  v1::Batch whole;
  std::vector<int64_t> part_sizes;  // In trials.
};

LaidOut ReadLayout(const Learner& learner, const BatchAnswers& answers,
                   PairFilter serves = Everyone) {
  BatchLayout layout;
  LayoutCursor cursor;
  LaidOut laid_out;
  for (v1::Batch part; layout.NextPart(learner, answers, serves, cursor, part);
       part.Clear()) {
    laid_out.whole.MergeFrom(part);
    laid_out.part_sizes.push_back(std::ssize(TrialsOf(part)));
  }
  return laid_out;
}

TEST(BatchLayoutTest, HasEachTrialOnceInAsManyMatchingsAsTheLearnerCounts) {
  for (const int capacity : {1, 2, 5}) {
    const auto learner = NaiveLearner(CompleteMarket(5, 3, capacity), 0.5);
    const BatchAnswers answers(*learner);
    const v1::Batch batch = ReadLayout(*learner, answers).whole;
    ExpectRealisable(batch, capacity);
    EXPECT_EQ(TrialsOf(batch), AllTrials(5, 3, 0, answers.size() / 15));
    int64_t matchings = 0;
    for (const v1::Matching& matching : batch.matchings())
      matchings += matching.repeats();
    EXPECT_EQ(matchings, learner->Ask()->matchings());
  }
}

TEST(BatchLayoutTest, CutsALargeBatchBetweenRepeatsOnly) {
  const auto learner = NaiveLearner(CompleteMarket(3, 3), 0.02);
  const BatchAnswers answers(*learner);
  const LaidOut laid_out = ReadLayout(*learner, answers);
  EXPECT_GT(laid_out.part_sizes.size(), 1);
  for (const int64_t size : laid_out.part_sizes)
    EXPECT_LE(size, kTrialsPerMessage);
  for (const v1::Matching& matching : laid_out.whole.matchings())
    EXPECT_EQ(matching.players_size(), 3);
  EXPECT_EQ(TrialsOf(laid_out.whole), AllTrials(3, 3, 0, answers.size() / 9));
}

TEST(BatchLayoutTest, HasExactlyTheUnansweredTrialsOfTheServedPlayers) {
  const auto learner = NaiveLearner(CompleteMarket(4, 3, 2), 0.5);
  const auto serves = [](PlayerId player) { return player != 2; };
  std::mt19937 random(1);
  for (const unsigned percent_answered : {0, 5, 50, 95, 100}) {
    BatchAnswers answers(*learner);
    std::vector<Trial> left;
    for (const Trial& trial : AllTrials(4, 3, 0, answers.size() / 12)) {
      if (random() % 100 < percent_answered) {
        ASSERT_TRUE(answers.Accept(Answer(1, trial, 1)).ok());
      } else if (serves(trial.player)) {
        left.push_back(trial);
      }
    }
    const v1::Batch batch = ReadLayout(*learner, answers, [&](PairId pair) {
                              return serves(learner->market().player_of(pair));
                            }).whole;
    ExpectRealisable(batch, 2);
    EXPECT_EQ(TrialsOf(batch), left) << percent_answered;
  }
}

}  // namespace
}  // namespace stablemate
