// Workers that share a study's matchings, on streams and by unary calls.

#include <gtest/gtest.h>

#include <algorithm>
#include <csignal>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/support/client.h"
#include "tests/support/study_cli.h"

namespace stablemate {
namespace {

class PoolTest : public testing::Test {
 protected:
  // Its first batch has trial 0 of every pair, in four matchings.
  PoolTest() {
    ValueOf(
        client_.Create("demo", CompleteMarket(4, 4),
                       "algorithm: ALGORITHM_UNIFORM max_batch_matchings: 4"));
  }

  absl::StatusOr<v1::AskResponse> Ask(const std::string& request) const {
    return client_.Call(&Stub::Ask, "study_id: 'demo' " + request);
  }
  v1::Batch Lease(const std::string& worker,
                  const std::string& terms = "") const {
    return ValueOf(Ask(absl::StrCat("worker_id: '", worker, "' lease {", terms,
                                    "}")))
        .batch();
  }
  static std::string Attach(const std::string& worker,
                            const std::string& terms = "") {
    return absl::StrCat("study_id: 'demo' oracle_id: '", worker, "' lease {",
                        terms, "}");
  }

  ServerProcess server_;
  const Client client_{{.address = server_.address()}};
};

TEST_F(PoolTest, EachMatchingGoesToOneWorker) {
  RewardStream stream(client_, Attach("streamed"));
  v1::Batch all = stream.NextBatch();
  EXPECT_EQ(TrialsOf(all).size(), 4U);
  const v1::Batch held = Lease("first", "matchings: 2");
  EXPECT_EQ(TrialsOf(held).size(), 8U);
  EXPECT_EQ(TrialsOf(Lease("first")), TrialsOf(held));
  all.MergeFrom(held);
  all.MergeFrom(Lease("second", "matchings: 9"));
  EXPECT_EQ(TrialsOf(all), AllTrials(4, 4, 0, 1));
  ExpectRealisable(all);
  EXPECT_TRUE(Lease("third").matchings().empty());
  EXPECT_EQ(TrialsOf(client_.OpenBatch("demo")), AllTrials(4, 4, 0, 1));
}

TEST_F(PoolTest, WhatADeadWorkerLeftUnansweredGoesToAnother) {
  std::optional<RewardStream> dying(std::in_place, client_,
                                    Attach("dying", "matchings: 4"));
  std::vector<Trial> left = TrialsOf(dying->NextBatch());
  dying->Tell(Answer(1, left.back(), 1));
  left.pop_back();
  RewardStream waiting(client_, Attach("waiting", "matchings: 4"));
  dying.reset();
  EXPECT_EQ(TrialsOf(waiting.NextBatch()), left);
}

TEST_F(PoolTest, ALateWorkersMatchingsGoToAnotherAndItGetsNoMore) {
  RewardStream hung(client_, Attach("hung", "matchings: 4 seconds: 0.05"));
  const v1::Batch held = hung.NextBatch();
  RewardStream waiting(client_, Attach("waiting"));
  EXPECT_EQ(waiting.AnswerToTheEnd(Rotation(4)).status(),
            v1::STUDY_STATUS_CERTIFIED);
  EXPECT_EQ(ValueOf(client_.Tell("demo", Answer(held, Rotation(4))))
                .receipt()
                .duplicates(),
            16);
}

TEST_F(PoolTest, AUnaryLeaseRunsOutToo) {
  const std::vector<Trial> held =
      TrialsOf(Lease("late", "matchings: 4 seconds: 0.05"));
  RewardStream waiting(client_, Attach("waiting", "matchings: 4"));
  EXPECT_EQ(TrialsOf(waiting.NextBatch()), held);
}

TEST_F(PoolTest, AWorkerThatAttachesAgainKeepsItsMatchings) {
  RewardStream first(client_, Attach("same", "matchings: 4"));
  const std::vector<Trial> held = TrialsOf(first.NextBatch());
  const RewardStream other(client_, Attach("other"));
  RewardStream again(client_, Attach("same"));
  EXPECT_EQ(TrialsOf(again.NextBatch()), held);
}

TEST_F(PoolTest, BadTermsAreRefused) {
  for (const char* request :
       {"lease {}", "worker_id: 'w'", "worker_id: 'w' lease { matchings: -1 }",
        "worker_id: 'w' lease { seconds: nan }",
        "worker_id: 'w' lease {} players: 'p0'"})
    EXPECT_TRUE(Is(Ask(request), absl::StatusCode::kInvalidArgument))
        << request;
  EXPECT_TRUE(FailedWith(
      RunCli(StudyCli(server_, "demo").Command("ask", {"--lease=5"})), 2,
      "--worker"));
}

TEST_F(PoolTest, KillingAWorkerDoesNotChangeTheResult) {
  const Words settings = {"--market", kExampleMarket, "--delta=1e-30"};
  const Words source = {"--means", kExampleMeans};
  const StudyCli study(server_, "example");
  study.Create(settings);
  // It holds up the first batch until the workers have attached.
  std::optional<RewardStream> gate(std::in_place, client_,
                                   "study_id: 'example' lease {}");
  gate->NextBatch();
  Process doomed = StartCli(study.OracleCommand(source + Words{"--pool"}));
  server_.process().WaitForError("oracle=\"cli-");
  Process other =
      StartCli(study.OracleCommand(source + Words{"--pool", "--matchings=3"}));
  gate.reset();
  EXPECT_TRUE(
      Eventually([&] { return client_.ProgressOf("example").batches() > 3; }));
  doomed.Signal(SIGKILL);
  EXPECT_EQ(other.Wait().exit_code, 0);
  EXPECT_EQ(study.Result(), UnbrokenResult(settings + source));
}

}  // namespace
}  // namespace stablemate
