#include "service/study/batch_answers.h"

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "engine/base/status_macros.h"
#include "service/api/test_learner.h"
#include "service/study/batch_record.h"
#include "tests/support/messages.h"
#include "tests/support/trials.h"

namespace stablemate {
namespace {

using enum absl::StatusCode;

// Trials `first` and the next of player 0 with arm 1.
std::string TwoTrials(int first, const std::string& answers) {
  return "outcomes { matching { players: 0 arms: 1 repeats: 2 asked_before: " +
         std::to_string(first) + "}" + answers + "}";
}

class BatchAnswersTest : public testing::Test {
 protected:
  absl::StatusOr<v1::Receipt> Accept(const std::string& outcomes,
                                     bool validate_only = false) {
    ASSIGN_OR_RETURN(
        const AcceptedReport accepted,
        answers_.Accept(Parse<v1::Report>(outcomes), {validate_only}));
    return accepted.receipt;
  }
  int64_t answered() const { return answers_.size() - answers_.pending(); }

  std::unique_ptr<Learner> learner_ = NaiveLearner(CompleteMarket(2, 2), 1);
  BatchAnswers answers_{*learner_};
  const int64_t trials_per_pair_ = answers_.size() / 4;
};

TEST_F(BatchAnswersTest, ARewardGoesToItsSlotWhateverTheOrderOfArrival) {
  ValueOf(Accept(TwoTrials(2, "rewards: [0.3, 0.4]")));
  ValueOf(Accept(TwoTrials(0, "rewards: [0.1, 0.2]")));
  const auto first = answers_.rewards().players.begin() + trials_per_pair_;
  EXPECT_EQ(std::vector(first, first + 4), (std::vector{0.1, 0.2, 0.3, 0.4}));
  EXPECT_EQ(answered(), 4);
  EXPECT_FALSE(answers_.answered(trials_per_pair_ - 1));
}

TEST_F(BatchAnswersTest, ATrialTwiceInOneReportCountsOnce) {
  const v1::Receipt receipt = ValueOf(Accept(TwoTrials(0, "rewards: [0, 1]") +
                                             TwoTrials(1, "rewards: [1, 0]")));
  EXPECT_EQ(receipt.accepted(), 3);
  EXPECT_EQ(receipt.duplicates(), 1);
  EXPECT_EQ(answered(), 3);
}

TEST_F(BatchAnswersTest, ARefusalUndoesTheReportAndKeepsWhatCameBefore) {
  ValueOf(Accept(TwoTrials(1, "rewards: [1, 1]")));
  EXPECT_TRUE(Is(
      Accept(TwoTrials(0, "rewards: [0, 1] missing: 0") +
             TwoTrials(2, "rewards: [1, 1]") + TwoTrials(2, "rewards: [1, 0]")),
      kAlreadyExists, "outcome 2"));
  for (int trial = 0; trial < 4; ++trial) {
    EXPECT_EQ(answers_.answered(trials_per_pair_ + trial),
              trial == 1 || trial == 2);
  }
  EXPECT_EQ(ValueOf(Accept(TwoTrials(0, "rewards: [0.5, 1]"))).accepted(), 1);
  EXPECT_FALSE(answers_.rewards().missing[trials_per_pair_]);
}

TEST_F(BatchAnswersTest, ValidatingTakesNothing) {
  EXPECT_EQ(
      ValueOf(Accept(TwoTrials(0, "rewards: [0, 0]"), /*validate_only=*/true))
          .accepted(),
      2);
  EXPECT_EQ(answered(), 0);
  EXPECT_EQ(ValueOf(Accept(TwoTrials(0, "rewards: [1, 1]"))).accepted(), 2);
}

TEST_F(BatchAnswersTest, AMissingRewardIsNotAZero) {
  ValueOf(Accept(TwoTrials(0, "rewards: [nan, 1] missing: 0")));
  EXPECT_TRUE(answers_.rewards().missing[trials_per_pair_]);
  EXPECT_TRUE(Is(Accept(TwoTrials(0, "rewards: [0, 1]")), kAlreadyExists,
                 "another answer: missing"));
}

TEST_F(BatchAnswersTest, NamesWhatIsWrongWithAReport) {
  const std::pair<std::string, const char*> cases[] = {
      {"outcomes { matching { players: 0 repeats: 1 } }", "equally many"},
      {"outcomes { matching {} }", "repeats must be at least 1"},
      {TwoTrials(0, "rewards: 1"), "need 2 rewards, not 1"},
      {TwoTrials(0, "rewards: [1, 1] arm_rewards: [1, 1]"), "not two-sided"},
      {TwoTrials(0, "rewards: [1, 1] missing: 2"), "missing position 2"},
      {TwoTrials(0, "rewards: [1, inf]"), "trial 1: the reward inf is outside"},
      {TwoTrials(-1, "rewards: [1, 1]"), "asked only for trials 0 to"},
      {TwoTrials(trials_per_pair_ - 1, "rewards: [1, 1]"), "asked only for"}};
  for (const auto& [report, message] : cases)
    EXPECT_TRUE(Is(Accept(report), kInvalidArgument, message));
  EXPECT_EQ(answered(), 0);
}

TEST_F(BatchAnswersTest, ATwoSidedTrialNeedsAndComparesBothRewards) {
  answers_ =
      BatchAnswers(*NaiveLearner(CompleteMarket(2, 2), 1, /*two_sided=*/true));
  const auto take = [&](const std::string& arm_rewards) {
    return Accept(TwoTrials(0, "rewards: [1, 1] arm_rewards: " + arm_rewards));
  };
  EXPECT_TRUE(Is(take("[]"), kInvalidArgument, "needs 2 arm rewards"));
  EXPECT_TRUE(Is(take("[0, 2]"), kInvalidArgument, "on the arm's side"));
  ValueOf(take("[0, 0.25]"));
  EXPECT_TRUE(Is(take("[0, 0.5]"), kAlreadyExists,
                 "another answer: 1 (and 0.25 on the arm's side)"));
}

TEST(BatchAnswersRoundTripTest, AClosedBatchIsRebuiltFromItsAnswers) {
  const auto learner = NaiveLearner(CompleteMarket(2, 2), 0.02);
  BatchAnswers answers(*learner);
  for (const Trial& trial : AllTrials(2, 2, 0, answers.size() / 4)) {
    v1::Report report = Answer(1, trial, 1.0 / (1 + trial.number + trial.arm));
    if (trial.number % 1000 == 0) report.mutable_outcomes(0)->add_missing(0);
    ASSERT_TRUE(answers.Accept(report).ok());
  }
  ASSERT_TRUE(learner->Tell(answers.rewards()).ok());
  std::vector<v1::Report> reports(1);
  for (int64_t slot = 0; answers.NextAnswers(slot, reports.back());)
    reports.emplace_back();
  reports.pop_back();
  ASSERT_GT(reports.size(), 1);

  const BatchAnswers rebuilt = RestoreBatch(*learner, 1, reports).value();
  EXPECT_EQ(rebuilt.rewards().players, answers.rewards().players);
  EXPECT_EQ(rebuilt.rewards().missing, answers.rewards().missing);
  EXPECT_TRUE(Is(RestoreBatch(*learner, 1, {}), kDataLoss, "there are none"));
  reports[0].mutable_outcomes(0)->set_rewards(1, 7);
  EXPECT_TRUE(
      Is(RestoreBatch(*learner, 1, reports), kDataLoss, "the reward 7"));
  reports[0].mutable_outcomes(0)->mutable_matching()->set_asked_before(0, -1);
  EXPECT_TRUE(Is(RestoreBatch(*learner, 1, reports), kDataLoss,
                 "trial -1 was never asked"));
}

}  // namespace
}  // namespace stablemate
