// Every call but the reward stream, against a real server process.

#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/support/client.h"
#include "tests/support/server_process.h"
#include "tools/debian/grpc/health/v1/health.pb.h"
#include "tools/debian/grpc/reflection/v1/reflection.pb.h"

namespace stablemate {
namespace {

using enum absl::StatusCode;

constexpr char kAdaptive[] = "algorithm: ALGORITHM_ADAPTIVE ";
constexpr char kDemo[] = "study_id: 'demo' ";

class ServiceTest : public testing::Test {
 protected:
  v1::Study CreateDemo(const std::string& settings = kAdaptive) {
    return ValueOf(client_.Create("demo", market_, settings));
  }

  v1::Progress AnswerDemo() {
    return RewardStream(client_, kDemo).AnswerToTheEnd(Rotation(3));
  }

  // The ids on one page, and then its token.
  std::string Page(const std::string& request) {
    const auto page = ValueOf(client_.Call(&Stub::ListStudies, request));
    std::string text;
    for (const v1::Study& study : page.studies()) text += study.id() + " ";
    return text + "|" + page.next_page_token();
  }

  absl::StatusOr<v1::Study> Upload(const Words& parts) {
    const auto context = client_.NewContext();
    v1::UploadStudyResponse response;
    const auto stream = client_.stub().UploadStudy(context.get(), &response);
    for (const std::string& part : parts)
      stream->Write(Parse<v1::UploadStudyRequest>(part));
    stream->WritesDone();
    RETURN_IF_ERROR(FromGrpc(stream->Finish()));
    return response.study();
  }

  // One exchange with a method that has no stub here.
  template <typename Response, typename Request>
  absl::StatusOr<Response> CallByName(const char* method,
                                      const std::string& request) {
    const auto context = client_.NewContext();
    const std::unique_ptr<grpc::ClientReaderWriter<Request, Response>> stream(
        grpc::internal::ClientReaderWriterFactory<Request, Response>::Create(
            client_.connection().channel().get(),
            {method, grpc::internal::RpcMethod::BIDI_STREAMING},
            context.get()));
    stream->WriteLast(Parse<Request>(request), {});
    Response response;
    stream->Read(&response);
    RETURN_IF_ERROR(FromGrpc(stream->Finish()));
    return response;
  }

  ServerProcess server_;
  const Client client_{{.address = server_.address()}};
  const v1::Market market_ = CompleteMarket(3, 3);
};

TEST_F(ServiceTest, CreateFillsInDefaultsAndGetAgrees) {
  const v1::Study study = CreateDemo();
  EXPECT_EQ(study.id(), "demo");
  EXPECT_EQ(study.pair_count(), 9);
  EXPECT_EQ(study.settings().delta(), 0.1);
  EXPECT_EQ(study.settings().reward_range().high(), 1);
  EXPECT_EQ(study.settings().max_matchings(), 10'000'000);
  EXPECT_EQ(study.progress().status(), v1::STUDY_STATUS_RUNNING);
  EXPECT_EQ(ValueOf(client_.Call(&Stub::GetStudy, kDemo)).study().DebugString(),
            study.DebugString());
}

TEST_F(ServiceTest, CreatingAgainReturnsTheStudyAsItStands) {
  const v1::Study first = CreateDemo();
  ValueOf(client_.Tell("demo", Answer(client_.OpenBatch("demo"), Rotation(3))));
  const v1::Study again = CreateDemo(absl::StrCat(kAdaptive, "delta: 0.1"));
  EXPECT_EQ(again.create_time().DebugString(),
            first.create_time().DebugString());
  EXPECT_EQ(again.progress().batches(), 1);
}

TEST_F(ServiceTest, CreatingSomethingElseUnderATakenIdFails) {
  const v1::Study study = CreateDemo();
  EXPECT_TRUE(Is(client_.Create("demo", market_, "delta: 0.2"), kAlreadyExists,
                 "\"demo\" already exists with other settings"));
  EXPECT_TRUE(Is(client_.Create("demo", CompleteMarket(2, 3), kAdaptive),
                 kAlreadyExists, "another market"));
  EXPECT_EQ(CreateDemo().DebugString(), study.DebugString());
}

TEST_F(ServiceTest, BadStudiesAreRefusedAndLeaveNothing) {
  const auto create = [&](const std::string& market) {
    return client_.Create("demo", Parse<v1::Market>(market), kAdaptive);
  };
  EXPECT_TRUE(Is(create(""), kInvalidArgument, "the market is empty"));
  EXPECT_TRUE(Is(create("arms {name: 'north' ranking: ['ann', 'ann']}"),
                 kInvalidArgument, "\"ann\" twice"));
  EXPECT_TRUE(Is(create("arms {name: 'north' ranking: 'ann'}"
                        "arms {name: 'north' ranking: 'bo'}"),
                 kInvalidArgument, "arm \"north\" is listed twice"));
  EXPECT_TRUE(Is(create("players: 'ann' arms {name: 'north' ranking: 'bo'}"),
                 kInvalidArgument, "\"bo\", who is not one of"));
  for (const std::string delta : {"0", "1", "-0.5", "nan"}) {
    EXPECT_TRUE(Is(client_.Create("demo", market_, "delta: " + delta),
                   kInvalidArgument,
                   "between 0 and 1, exclusive, not " + delta));
  }
  for (const std::string& id : Words{"", "../up", std::string(129, 'x')})
    EXPECT_TRUE(Is(client_.Create(id, market_, ""), kInvalidArgument, "id"));
  EXPECT_EQ(Page(""), "|");
}

TEST_F(ServiceTest, UploadInPartsMakesTheSameStudyAsCreate) {
  const std::string first = "players: 'ann' players: 'bo'";
  const std::string second = "arms {name: 'north' ranking: ['bo', 'ann']}";
  const std::string third = "arms {name: 'south' ranking_indices: 0}";
  const v1::Study study = ValueOf(Upload(
      {"study_id: 'demo' settings {delta: 0.05} market {" + first + "}",
       "market {" + second + "}", "complete: true market {" + third + "}"}));
  EXPECT_EQ(study.pair_count(), 3);
  EXPECT_EQ(
      ValueOf(client_.Create("demo", Parse<v1::Market>(first + second + third),
                             "delta: 0.05"))
          .DebugString(),
      study.DebugString());
}

TEST_F(ServiceTest, ABrokenUploadCreatesNothing) {
  const std::string first =
      "study_id: 'demo' market {arms {name: 'north' ranking: 'ann'}}";
  EXPECT_TRUE(Is(Upload({first}), kInvalidArgument, "marked complete"));
  EXPECT_TRUE(Is(Upload({first, "study_id: 'other' complete: true"}),
                 kInvalidArgument, "only the first message"));
  EXPECT_EQ(Page(""), "|");
}

TEST_F(ServiceTest, ListsInPagesInOrderOfId) {
  for (const char* id : {"d", "b", "a", "c"})
    ValueOf(client_.Create(id, market_, kAdaptive));
  EXPECT_EQ(Page(""), "a b c d |");
  EXPECT_EQ(Page("page_size: 2"), "a b |b");
  ValueOf(client_.Call(&Stub::DeleteStudy, "study_id: 'b'"));
  EXPECT_EQ(Page("page_size: 2 page_token: 'b'"), "c d |");
  EXPECT_TRUE(Is(client_.Call(&Stub::ListStudies, "page_size: -1"),
                 kInvalidArgument, "page size"));
}

TEST_F(ServiceTest, EveryCallOnAnUnknownStudyIsNotFound) {
  for (const absl::Status& status :
       {client_.Call(&Stub::GetStudy, kDemo).status(),
        client_.Call(&Stub::DeleteStudy, kDemo).status(),
        client_.Call(&Stub::RaiseBudget, kDemo).status(),
        client_.Call(&Stub::DescribeStudy, kDemo).status(),
        client_.Call(&Stub::Ask, kDemo).status(),
        client_.Call(&Stub::Tell, kDemo).status(),
        client_.ReadAll(&Stub::ReadResult, kDemo).status(),
        client_.ReadAll(&Stub::WatchStudy, kDemo).status(),
        client_.ReadAll(&Stub::ExportRewards, kDemo).status(),
        RewardStream(client_, kDemo).Finish()})
    EXPECT_TRUE(Is(status, kNotFound, "there is no study \"demo\""));
}

TEST_F(ServiceTest, DeleteEndsTheStreamsAndFreesTheId) {
  CreateDemo();
  RewardStream oracle(client_, kDemo);
  oracle.Tell(Answer(oracle.NextBatch(), Rotation(3)));
  const auto context = client_.NewContext();
  const auto watch = client_.stub().WatchStudy(
      context.get(), Parse<v1::WatchStudyRequest>(kDemo));
  v1::WatchStudyResponse update;
  ASSERT_TRUE(watch->Read(&update));

  ValueOf(client_.Call(&Stub::DeleteStudy, kDemo));
  EXPECT_TRUE(Is(oracle.Finish(), kNotFound));
  EXPECT_FALSE(watch->Read(&update));
  EXPECT_TRUE(Is(FromGrpc(watch->Finish()), kNotFound));
  EXPECT_TRUE(Is(client_.Call(&Stub::GetStudy, kDemo), kNotFound));
  EXPECT_EQ(CreateDemo("delta: 0.2").progress().rewards(), 0);
}

TEST_F(ServiceTest, CreateSucceedsWhileTheSameIdIsBeingDeleted) {
  for (int turn = 0; turn < 50 && !HasFailure(); ++turn) {
    CreateDemo();
    const std::jthread deleter(
        [&] { ValueOf(client_.Call(&Stub::DeleteStudy, kDemo)); });
    CreateDemo();
  }
}

TEST_F(ServiceTest, WatchFollowsTheStudyToItsEnd) {
  CreateDemo();
  const auto context = client_.NewContext();
  const auto watch = client_.stub().WatchStudy(
      context.get(), Parse<v1::WatchStudyRequest>(kDemo));
  v1::WatchStudyResponse update;
  ASSERT_TRUE(watch->Read(&update));
  const int64_t pending = update.progress().pending_rewards();
  ValueOf(client_.Tell("demo", Answer(1, {0, 0, 0}, 1)));
  ASSERT_TRUE(watch->Read(&update));
  EXPECT_EQ(update.progress().pending_rewards(), pending - 1);

  const v1::Progress end = AnswerDemo();
  for (v1::WatchStudyResponse next; watch->Read(&next); update = next)
    EXPECT_GE(next.progress().matchings(), update.progress().matchings());
  EXPECT_TRUE(watch->Finish().ok());
  EXPECT_EQ(update.progress().DebugString(), end.DebugString());
  EXPECT_EQ(ValueOf(client_.ReadAll(&Stub::WatchStudy, kDemo)).size(), 1);
}

TEST_F(ServiceTest, ResultHasTheMatchingItsEstimatesAndItsReasons) {
  CreateDemo();
  AnswerDemo();
  EXPECT_EQ(client_.MatchingOf("demo"), "p0:a0 p1:a1 p2:a2");
  const auto parts = ValueOf(client_.ReadAll(
      &Stub::ReadResult,
      "study_id: 'demo' include_comparisons: true include_estimates: true"));
  ASSERT_EQ(parts.size(), 1);
  const v1::ReadResultResponse& result = parts[0];
  EXPECT_EQ(result.study().progress().status(), v1::STUDY_STATUS_CERTIFIED);
  ASSERT_EQ(result.estimates_size(), 9);
  int64_t samples = 0;
  for (int pair = 0; pair < 9; ++pair) {
    const v1::Estimate& estimate = result.estimates(pair).estimate();
    EXPECT_EQ(estimate.mean(), Rotation(3)({pair / 3, pair % 3, 0}));
    EXPECT_LT(estimate.low(), estimate.high());
    samples += estimate.samples();
  }
  EXPECT_EQ(samples, result.study().progress().rewards());
  EXPECT_FALSE(result.comparisons().empty());
  for (const v1::Comparison& comparison : result.comparisons()) {
    EXPECT_TRUE(comparison.sure());
    EXPECT_GT(comparison.better_estimate().mean(),
              comparison.worse_estimate().mean());
  }
}

TEST_F(ServiceTest, ALargeResultAndDescriptionComeInParts) {
  constexpr int kPlayers = 11'000;
  ValueOf(
      client_.Create("demo", CompleteMarket(kPlayers, 2, kPlayers), kAdaptive));
  const auto parts = ValueOf(client_.ReadAll(&Stub::ReadResult, kDemo));
  ASSERT_GT(parts.size(), 1);
  EXPECT_FALSE(parts[1].has_study());
  v1::ReadResultResponse result;
  for (const auto& part : parts) result.MergeFrom(part);
  ASSERT_EQ(result.matches_size(), kPlayers);
  EXPECT_EQ(result.matches(kPlayers - 1).player(), "p10999");

  const auto first = ValueOf(client_.Call(&Stub::DescribeStudy, kDemo));
  const auto last = ValueOf(client_.Call(
      &Stub::DescribeStudy,
      absl::StrCat(kDemo, "page_token: '", first.next_page_token(), "'")));
  EXPECT_EQ(last.next_page_token(), "");
  v1::Description joined = first.description();
  joined.MergeFrom(last.description());
  EXPECT_EQ(joined.players_size(), kPlayers);
  EXPECT_TRUE(joined.DebugString() ==
              RewardStream(client_, kDemo).description().DebugString());
}

TEST_F(ServiceTest, AskAndTellGiveTheSameRunAsTheStream) {
  CreateDemo();
  const v1::Progress streamed = AnswerDemo();
  v1::Progress told =
      ValueOf(client_.Create("unary", market_, kAdaptive)).progress();
  while (told.status() == v1::STUDY_STATUS_RUNNING) {
    told = ValueOf(client_.Tell("unary", Answer(client_.OpenBatch("unary"),
                                                Rotation(3))))
               .progress();
  }
  EXPECT_EQ(told.DebugString(), streamed.DebugString());
  EXPECT_EQ(client_.MatchingOf("unary"), client_.MatchingOf("demo"));
  EXPECT_FALSE(ValueOf(client_.Call(&Stub::Ask, kDemo)).has_batch());
}

TEST_F(ServiceTest, AskPagesALargeBatchAndFiltersByPlayer) {
  const int64_t pending = CreateDemo("algorithm: ALGORITHM_NAIVE min_gap: 0.03")
                              .progress()
                              .pending_rewards();
  EXPECT_NE(ValueOf(client_.Call(&Stub::Ask, kDemo)).next_page_token(), "");
  EXPECT_EQ(TrialsOf(client_.OpenBatch("demo")),
            AllTrials(3, 3, 0, pending / 9));
  const auto ask = [&](const char* more) {
    return client_.Call(&Stub::Ask, absl::StrCat(kDemo, more));
  };
  EXPECT_EQ(TrialsOf(ValueOf(ask("players: 'p0'")).batch()),
            AllTrials(1, 3, 0, pending / 9));
  EXPECT_TRUE(Is(ask("players: 'zed'"), kInvalidArgument, "no player \"zed\""));
  EXPECT_TRUE(Is(ask("page_token: 'x'"), kInvalidArgument, "page token"));
}

TEST_F(ServiceTest, ARefusedOrOnlyValidatedTellChangesNothing) {
  const v1::Progress before = CreateDemo().progress();
  EXPECT_TRUE(Is(client_.Tell("demo", Answer(1, {0, 0, 0}, NAN)),
                 kInvalidArgument, "the reward is NaN"));
  v1::TellRequest request =
      Parse<v1::TellRequest>("study_id: 'demo' validate_only: true");
  *request.mutable_report() = Answer(client_.OpenBatch("demo"), Rotation(3));
  EXPECT_EQ(ValueOf(client_.Call(&Stub::Tell, request)).receipt().accepted(),
            before.pending_rewards());
  EXPECT_EQ(client_.ProgressOf("demo").DebugString(), before.DebugString());
}

TEST_F(ServiceTest, RaisingTheBudgetResumesAStudy) {
  CreateDemo(absl::StrCat(kAdaptive, "max_matchings: 9"));
  EXPECT_EQ(AnswerDemo().status(), v1::STUDY_STATUS_BUDGET_EXHAUSTED);
  const auto raise = [&](int budget) {
    return client_.Call(&Stub::RaiseBudget,
                        absl::StrCat(kDemo, "max_matchings: ", budget));
  };
  EXPECT_TRUE(Is(raise(8), kInvalidArgument));
  ValueOf(raise(100'000));
  EXPECT_EQ(AnswerDemo().status(), v1::STUDY_STATUS_CERTIFIED);
}

TEST_F(ServiceTest, ManyStudiesRunAtOnceWithoutMixing) {
  constexpr int kStudies = 24;
  std::vector<std::thread> oracles;
  for (int i = 0; i < kStudies; ++i) {
    oracles.emplace_back([this, i] {
      const std::string id = absl::StrCat("s", i);
      ValueOf(client_.Create(id, market_, kAdaptive));
      RewardStream(client_, "study_id: '" + id + "'")
          .AnswerToTheEnd(Rotation(3, i));
    });
  }
  for (std::thread& oracle : oracles) oracle.join();
  CreateDemo();
  const v1::Progress alone = AnswerDemo();
  for (int i = 0; i < kStudies; ++i) {
    const std::string id = absl::StrCat("s", i);
    EXPECT_EQ(client_.MatchingOf(id),
              absl::StrCat("p0:a", i % 3, " p1:a", (i + 1) % 3, " p2:a",
                           (i + 2) % 3));
    EXPECT_EQ(client_.ProgressOf(id).rewards(), alone.rewards());
  }
}

TEST_F(ServiceTest, AnswersHealthChecks) {
  using grpc::health::v1::HealthCheckRequest;
  using grpc::health::v1::HealthCheckResponse;
  const auto check = [&](const std::string& service) {
    return CallByName<HealthCheckResponse, HealthCheckRequest>(
        "/grpc.health.v1.Health/Check", "service: '" + service + "'");
  };
  EXPECT_EQ(ValueOf(check("")).status(), HealthCheckResponse::SERVING);
  EXPECT_EQ(ValueOf(check("stablemate.v1.StudyService")).status(),
            HealthCheckResponse::SERVING);
  EXPECT_TRUE(Is(check("other"), kNotFound));
}

TEST_F(ServiceTest, ReflectionDescribesTheWholeApi) {
  using grpc::reflection::v1::ServerReflectionRequest;
  using grpc::reflection::v1::ServerReflectionResponse;
  for (const char* version : {"v1", "v1alpha"}) {
    const std::string method = absl::StrCat(
        "/grpc.reflection.", version, ".ServerReflection/ServerReflectionInfo");
    const auto reflect = [&](const std::string& request) {
      return ValueOf(
          CallByName<ServerReflectionResponse, ServerReflectionRequest>(
              method.c_str(), request));
    };
    EXPECT_TRUE(absl::StrContains(reflect("list_services: ''").DebugString(),
                                  "\"stablemate.v1.StudyService\""));
    // The service's file, the three beside it, timestamp.proto and any.proto.
    EXPECT_EQ(reflect("file_containing_symbol: 'stablemate.v1.StudyService'")
                  .file_descriptor_response()
                  .file_descriptor_proto_size(),
              6);
    EXPECT_EQ(reflect("file_by_filename: 'none'").error_response().error_code(),
              grpc::NOT_FOUND);
  }
}

}  // namespace
}  // namespace stablemate
