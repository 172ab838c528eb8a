// The reward stream, as an oracle sees it from a real server process.

#include <gtest/gtest.h>

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "tests/support/client.h"
#include "tests/support/server_process.h"

namespace stablemate {
namespace {

using enum absl::StatusCode;

constexpr char kDemo[] = "study_id: 'demo'";
// Each early batch has one trial of each of the nine pairs.
constexpr char kOneRoundABatch[] =
    "algorithm: ALGORITHM_UNIFORM max_batch_matchings: 3";

// A study's work runs on other threads with a store than without one, so each
// test runs both ways. The parameter is the server's flags.
class RewardStreamTest : public testing::TestWithParam<Words> {
 protected:
  v1::Study CreateDemo(const std::string& settings = kOneRoundABatch) {
    return ValueOf(client_.Create("demo", CompleteMarket(3, 3), settings));
  }

  ServerProcess server_{GetParam()};
  const Client client_{{.address = server_.address()}};
};

std::vector<Trial> Without(std::vector<Trial> trials, const Trial& trial) {
  EXPECT_EQ(std::erase(trials, trial), 1);
  return trials;
}

TEST_P(RewardStreamTest, OpensWithTheDescription) {
  const v1::Study study = CreateDemo();
  auto expected = Parse<v1::Description>(
      "players: ['p0', 'p1', 'p2'] arms: ['a0', 'a1', 'a2']");
  *expected.mutable_study() = study;
  EXPECT_EQ(RewardStream(client_, kDemo).description().DebugString(),
            expected.DebugString());
}

TEST_P(RewardStreamTest, AsksForRealisableMatchingsAndNumbersTheTrials) {
  constexpr int kCapacity = 2;
  ValueOf(client_.Create("demo", CompleteMarket(5, 3, kCapacity),
                         "algorithm: ALGORITHM_ADAPTIVE"));
  RewardStream oracle(client_, kDemo);
  std::vector<int64_t> asked(5 * 3);
  v1::Progress counted;
  while (client_.ProgressOf("demo").status() == v1::STUDY_STATUS_RUNNING) {
    const v1::Batch batch = oracle.NextBatch();
    counted.set_batches(counted.batches() + 1);
    ASSERT_EQ(batch.id(), counted.batches());
    ExpectRealisable(batch, kCapacity);
    for (const Trial& trial : TrialsOf(batch))
      ASSERT_EQ(trial.number, asked[trial.player * 3 + trial.arm]++);
    for (const v1::Matching& matching : batch.matchings())
      counted.set_matchings(counted.matchings() + matching.repeats());
    const v1::Receipt receipt = oracle.Tell(Answer(batch, Rotation(3)));
    ASSERT_EQ(receipt.accepted(), std::ssize(TrialsOf(batch)));
    counted.set_rewards(counted.rewards() + receipt.accepted());
  }
  const v1::Progress end = oracle.AnswerToTheEnd(Rotation(3));
  EXPECT_EQ(end.status(), v1::STUDY_STATUS_CERTIFIED);
  EXPECT_EQ(end.matchings(), counted.matchings());
  EXPECT_EQ(end.batches(), counted.batches());
  EXPECT_EQ(end.rewards(), counted.rewards());
  EXPECT_EQ(client_.MatchingOf("demo"), "p0:a0 p1:a1 p2:a2 p3:a0 p4:a1");
}

TEST_P(RewardStreamTest, ALargeBatchComesInPartsThatMayBeAnsweredInAnyOrder) {
  const int64_t pending = CreateDemo("algorithm: ALGORITHM_NAIVE min_gap: 0.02")
                              .progress()
                              .pending_rewards();
  RewardStream oracle(client_, kDemo);
  std::vector<v1::Batch> parts;
  v1::Batch whole;
  while (std::ssize(TrialsOf(whole)) < pending) {
    whole.MergeFrom(parts.emplace_back(oracle.NextBatch()));
    ASSERT_EQ(parts.back().id(), 1);
  }
  EXPECT_GT(parts.size(), 2);
  EXPECT_EQ(TrialsOf(whole), AllTrials(3, 3, 0, pending / 9));
  for (; !parts.empty(); parts.pop_back()) {
    EXPECT_EQ(client_.ProgressOf("demo").rewards(), 0);
    oracle.Tell(Answer(parts.back(), Rotation(3)));
  }
  EXPECT_EQ(client_.ProgressOf("demo").rewards(), pending);
}

TEST_P(RewardStreamTest, TheSameRewardsTwiceCountOnce) {
  CreateDemo();
  RewardStream oracle(client_, kDemo);
  const v1::Report report = Answer(oracle.NextBatch(), Rotation(3));
  const auto counts = [&](const v1::Report& told) {
    return oracle.Tell(told).ShortDebugString();
  };
  EXPECT_EQ(counts(Answer(1, {0, 0, 0}, 1)), "batch_id: 1 accepted: 1");
  EXPECT_EQ(counts(report), "batch_id: 1 accepted: 8 duplicates: 1");
  EXPECT_EQ(counts(report), "batch_id: 1 duplicates: 9");
  EXPECT_EQ(client_.ProgressOf("demo").rewards(), 9);
}

TEST_P(RewardStreamTest, AnotherRewardForTheSameTrialIsRefused) {
  CreateDemo();
  RewardStream oracle(client_, kDemo);
  const v1::Report report = Answer(oracle.NextBatch(), Rotation(3));
  oracle.Tell(Answer(1, {2, 2, 0}, 0.25));
  EXPECT_TRUE(Is(StatusOf(oracle.Tell(report)), kAlreadyExists,
                 "player \"p2\" with arm \"a2\", trial 0 already has another "
                 "answer: 0.25"));
  const v1::Batch rest = oracle.NextBatch();
  EXPECT_EQ(TrialsOf(rest), Without(AllTrials(3, 3, 0, 1), {2, 2, 0}));
  EXPECT_EQ(oracle.Tell(Answer(rest, Rotation(3))).accepted(), 8);
  // Still so once the batch has closed.
  EXPECT_TRUE(Is(StatusOf(oracle.Tell(report)), kAlreadyExists, "0.25"));
}

TEST_P(RewardStreamTest, ABadReportChangesNothingAndItsTrialsAreSentAgain) {
  const v1::Progress before = CreateDemo().progress();
  RewardStream oracle(client_, kDemo);
  oracle.NextBatch();
  const std::pair<v1::Report, std::string> cases[] = {
      {Answer(1, {1, 2, 0}, NAN),
       "batch 1, outcome 1: player \"p1\" with arm \"a2\", trial 0: the reward "
       "is NaN"},
      {Answer(1, {1, 2, 0}, 1.5), "1.5 is outside the reward range 0,1"},
      {Answer(1, {1, 2, 1}, 1), "asked only for trials 0 to 0"},
      {Answer(1, {1, 3, 0}, 1), "there is no arm with index 3"},
      {Answer(2, {1, 2, 0}, 1), "batch 2 was never asked"}};
  for (const auto& [bad, message] : cases) {
    v1::Report report = Answer(1, {0, 0, 0}, 1);
    report.MergeFrom(bad);
    EXPECT_TRUE(Is(StatusOf(oracle.Tell(report)), kInvalidArgument, message));
    EXPECT_EQ(client_.ProgressOf("demo").DebugString(), before.DebugString());
    ASSERT_EQ(TrialsOf(oracle.NextBatch()), AllTrials(3, 3, 0, 1));
  }
}

TEST_P(RewardStreamTest, ARewardForAPairThatWasNotAskedIsRefused) {
  v1::Market market = CompleteMarket(3, 3);
  market.mutable_arms(0)->mutable_ranking_indices()->RemoveLast();
  const v1::Study study =
      ValueOf(client_.Create("demo", market, kOneRoundABatch));
  RewardStream oracle(client_, kDemo);
  EXPECT_TRUE(Is(StatusOf(oracle.Tell(Answer(1, {2, 0, 0}, 1))),
                 kInvalidArgument,
                 "\"p2\" with arm \"a0\", trial 0: this pair was not asked"));
  EXPECT_EQ(client_.ProgressOf("demo").DebugString(),
            study.progress().DebugString());
}

TEST_P(RewardStreamTest, AMissingRewardIsAskedAgainUnderANewNumber) {
  CreateDemo();
  RewardStream oracle(client_, kDemo);
  v1::Report report = Answer(oracle.NextBatch(), Rotation(3));
  v1::Outcome& outcome = *report.mutable_outcomes(0);
  outcome.add_missing(0);
  outcome.set_rewards(0, NAN);
  EXPECT_EQ(oracle.Tell(report).accepted(), 9);
  const Trial again{outcome.matching().players(0), outcome.matching().arms(0),
                    1};
  EXPECT_EQ(std::ranges::count(TrialsOf(oracle.NextBatch()), again), 1);
  EXPECT_EQ(client_.ProgressOf("demo").rewards(), 8);
  EXPECT_EQ(client_.ProgressOf("demo").missing_rewards(), 1);
}

TEST_P(RewardStreamTest, WhatIsUnansweredIsSentAgainAfterAReconnect) {
  CreateDemo();
  RewardStream(client_, kDemo).Tell(Answer(1, {0, 0, 0}, 1));
  RewardStream oracle(client_, kDemo);
  const v1::Batch batch = oracle.NextBatch();
  EXPECT_EQ(batch.id(), 1);
  EXPECT_EQ(TrialsOf(batch), Without(AllTrials(3, 3, 0, 1), {0, 0, 0}));
  oracle.Send(Answer(batch, Rotation(3)));
  const v1::Progress end = oracle.AnswerToTheEnd(Rotation(3));

  ValueOf(client_.Create("unbroken", CompleteMarket(3, 3), kOneRoundABatch));
  EXPECT_EQ(end.DebugString(), RewardStream(client_, "study_id: 'unbroken'")
                                   .AnswerToTheEnd(Rotation(3))
                                   .DebugString());
}

TEST_P(RewardStreamTest, AnOracleTakesThePlaceOfItsOldStream) {
  CreateDemo();
  const std::string attach = "study_id: 'demo' oracle_id: 'lab'";
  RewardStream old(client_, attach);
  const RewardStream standby(client_, kDemo);
  RewardStream renewed(client_, attach);
  EXPECT_TRUE(Is(old.Finish(), kAborted, "attached again"));
  EXPECT_EQ(TrialsOf(renewed.NextBatch()), AllTrials(3, 3, 0, 1));
}

TEST_P(RewardStreamTest, OraclesShareThePlayersAndTakeOverFromEachOther) {
  CreateDemo();
  std::optional<RewardStream> first(std::in_place, client_,
                                    "study_id: 'demo' players: ['p1', 'p2']");
  RewardStream second(client_, kDemo);
  EXPECT_EQ(TrialsOf(first->NextBatch()).size(), 6);
  const v1::Batch own = second.NextBatch();
  EXPECT_EQ(TrialsOf(own), AllTrials(1, 3, 0, 1));
  second.Tell(Answer(own, Rotation(3)));
  first.reset();
  EXPECT_EQ(second.Tell(Answer(second.NextBatch(), Rotation(3))).accepted(), 6);
  EXPECT_EQ(TrialsOf(second.NextBatch()), AllTrials(3, 3, 1, 1));
}

TEST_P(RewardStreamTest, AnOracleThatStopsSendingStillGetsItsReceipts) {
  CreateDemo();
  RewardStream oracle(client_, kDemo);
  for (int arm = 0; arm < 3; ++arm) oracle.Send(Answer(1, {0, arm, 0}, 1));
  oracle.CloseSending();
  EXPECT_TRUE(Is(oracle.Finish(), kOk));
  for (int arm = 0; arm < 3; ++arm)
    EXPECT_EQ(oracle.NextReceipt().accepted(), 1);
}

TEST_P(RewardStreamTest, ALateOracleIsToldThatTheStudyHasStopped) {
  CreateDemo();
  const auto answer = [&] {
    return RewardStream(client_, kDemo).AnswerToTheEnd(Rotation(3));
  };
  const v1::Progress end = answer();
  EXPECT_EQ(end.status(), v1::STUDY_STATUS_CERTIFIED);
  EXPECT_EQ(answer().DebugString(), end.DebugString());
}

TEST_P(RewardStreamTest, MessagesOutOfOrderEndTheStream) {
  CreateDemo();
  RewardStream unattached(client_);
  unattached.Send(Answer(1, {0, 0, 0}, 1));
  EXPECT_TRUE(Is(unattached.Finish(), kInvalidArgument, "must be attach"));
  RewardStream attached(client_, kDemo);
  attached.Send(Parse<v1::ExchangeRequest>("attach {study_id: 'demo'}"));
  EXPECT_TRUE(Is(attached.Finish(), kInvalidArgument, "must be a report"));
  EXPECT_TRUE(
      Is(RewardStream(client_, "study_id: 'demo' players: 'zed'").Finish(),
         kInvalidArgument, "no player \"zed\""));
  EXPECT_EQ(client_.ProgressOf("demo").pending_rewards(), 9);
}

TEST_P(RewardStreamTest, AServerThatStopsEndsTheStreamWithUnavailable) {
  {
    // A connection that stayed open would get seconds to take its leave.
    const Client client({.address = server_.address()});
    ValueOf(client.Create("demo", CompleteMarket(3, 3), kOneRoundABatch));
    RewardStream oracle(client, kDemo);
    server_.process().Signal(SIGTERM);
    EXPECT_TRUE(Is(oracle.Finish(), kUnavailable, "shutting down"));
  }
  EXPECT_EQ(server_.process().Wait().exit_code, 0);
}

INSTANTIATE_TEST_SUITE_P(, RewardStreamTest,
                         testing::Values(Words{}, Words{"--in-memory"}),
                         [](const testing::TestParamInfo<Words>& flags) {
                           return flags.param.empty() ? "OnDisk" : "InMemory";
                         });

}  // namespace
}  // namespace stablemate
