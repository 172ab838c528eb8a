// A real server's limits, fairness, metrics, logs and drain.

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <list>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/support/cli.h"
#include "tests/support/metrics_page.h"
#include "tests/support/raw_stream.h"
#include "tests/support/server_process.h"

namespace stablemate {
namespace {

using enum absl::StatusCode;

constexpr char kAdaptive[] = "algorithm: ALGORITHM_ADAPTIVE";
constexpr char kDemo[] = "study_id: 'demo'";
constexpr char kWatch[] = "/stablemate.v1.StudyService/WatchStudy";

// Only where they are read: they add up to two seconds to a server's stop.
Words Metrics() { return {"--metrics-listen", "127.0.0.1:0"}; }

// A server and a client of it.
struct Service {
  explicit Service(const Words& flags = {}, const std::string& token = "")
      : server(flags, {.environment = {"STABLEMATE_TOKEN=" + token}}),
        client({.address = server.address(), .token = token}) {
    if (std::ranges::count(flags, "--metrics-listen") > 0)
      metrics_address = server.process().WaitForLine("metrics on ");
  }

  absl::Status Create(const std::string& id,
                      const v1::Market& market = CompleteMarket(3, 3)) const {
    return client.Create(id, market, kAdaptive).status();
  }

  void Delete(const std::string& id) const {
    ValueOf(client.Call(&Stub::DeleteStudy, "study_id: '" + id + "'"));
  }

  v1::Progress LearnDemo() const {
    EXPECT_TRUE(Is(Create("demo"), kOk));
    v1::Progress end = RewardStream(client, kDemo).AnswerToTheEnd(Rotation(3));
    EXPECT_EQ(end.status(), v1::STUDY_STATUS_CERTIFIED);
    return end;
  }

  double Metric(const std::string& name) const {
    return MetricsPage(metrics_address).Read(name);
  }

  bool Reaches(const std::string& name, double value) const {
    return Eventually([&] { return Metric(name) == value; });
  }

  ServerProcess server;
  std::string metrics_address;
  const Client client;
};

// Its estimates take 16 MB, in several messages.
v1::Market WordyMarket() {
  v1::Market market = CompleteMarket(200, 200);
  for (std::string& player : *market.mutable_players()) player.resize(200, '.');
  for (v1::Arm& arm : *market.mutable_arms())
    arm.mutable_name()->resize(200, '.');
  return market;
}

// A connection of its own, which takes in only 64 KiB ahead of its reader.
std::shared_ptr<grpc::Channel> NarrowChannel(const std::string& address) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  return grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(),
                                   arguments);
}

// Asks for the estimates of the study "wordy", and leaves the server stuck in
// its first write.
struct Reader : RawStream {
  explicit Reader(const Service& service)
      : RawStream(NarrowChannel(service.server.address()),
                  "/stablemate.v1.StudyService/ReadResult",
                  service.client.NewContext()) {
    SendAll({Parse<v1::ReadResultRequest>(
                 "study_id: 'wordy' include_estimates: true")
                 .SerializeAsString()});
    WaitForStart();
  }
};

std::string DemoRequest() {
  return Parse<v1::WatchStudyRequest>(kDemo).SerializeAsString();
}

TEST(LimitsTest, StudiesAreRefusedUntilOneIsDeleted) {
  const Service service({"--max-studies", "2"});
  EXPECT_TRUE(Is(service.Create("a"), kOk));
  EXPECT_TRUE(Is(service.Create("b"), kOk));
  EXPECT_TRUE(
      Is(service.Create("c"), kResourceExhausted, "limit of 2 studies"));
  EXPECT_TRUE(Is(service.Create("a"), kOk));
  service.Delete("a");
  EXPECT_TRUE(Is(service.Create("c"), kOk));
}

TEST(LimitsTest, StreamsAreRefusedUntilOneEnds) {
  const Service service(Metrics() + Words{"--max-streams", "2"});
  ASSERT_TRUE(Is(service.Create("demo"), kOk));
  {
    const RewardStream oracle(service.client, kDemo);
    RawStream watcher(service.client, kWatch);
    ASSERT_TRUE(watcher.SendAll({DemoRequest()}).Read());
    for (const ApiMethod& method : StudyMethods()) {
      if (!method.is_stream) continue;
      EXPECT_TRUE(Is(RawCall(service.client, method.path, {DemoRequest()}),
                     kResourceExhausted, "limit of 2 open streams"))
          << method.path;
    }
    ValueOf(service.client.Tell("demo", Answer(1, {0, 0, 0}, 1)));
  }
  EXPECT_TRUE(service.Reaches("streams", 0));
  service.LearnDemo();
}

TEST(LimitsTest, EveryMethodRefusesAMessageOverFourMebibytes) {
  const Service service(Metrics());
  const std::string large((4 << 20) + 1, 'x');
  for (const ApiMethod& method : StudyMethods())
    EXPECT_TRUE(
        Is(RawCall(service.client, method.path, {large}), kResourceExhausted))
        << method.path;
  EXPECT_TRUE(service.Reaches("streams", 0));
  service.LearnDemo();
}

TEST(LimitsTest, AHugeRequestIsCutOffBeforeItIsAllIn) {
  const Service service({"--max-network-mib", "16"}, "secret");
  const Client stranger({.address = service.server.address()});
  // One that arrived whole would be "larger than max".
  const absl::Status status =
      RawCall(stranger, kWatch, {std::string(100 << 20, 'x')});
  EXPECT_FALSE(status.ok() || absl::StrContains(status.message(), "larger"))
      << status;
  service.LearnDemo();
}

TEST(LimitsTest, ACompressedRequestIsRefused) {
  const Service service;
  v1::ListStudiesRequest request;
  request.set_page_token(std::string(10'000, 'x'));
  for (const auto algorithm : {GRPC_COMPRESS_GZIP, GRPC_COMPRESS_DEFLATE}) {
    const auto context = service.client.NewContext();
    context->set_compression_algorithm(algorithm);
    v1::ListStudiesResponse response;
    EXPECT_TRUE(Is(FromGrpc(service.client.stub().ListStudies(
                       context.get(), request, &response)),
                   kUnimplemented, "is disabled"));
  }
}

TEST(LimitsTest, MemoryIsRefusedUntilAStudyIsDeleted) {
  const Service service(Metrics() + Words{"--max-memory-mib", "1"});
  EXPECT_TRUE(Is(service.Create("wordy", WordyMarket()), kResourceExhausted,
                 "bytes of memory"));
  int studies = 0;
  const auto create = [&] {
    return service.Create(absl::StrCat("s", studies), CompleteMarket(20, 20));
  };
  while (studies < 100 && create().ok()) ++studies;
  EXPECT_TRUE(Is(create(), kResourceExhausted, "bytes of memory"));
  service.Delete("s0");
  EXPECT_TRUE(Is(create(), kOk));
  for (; studies > 0; --studies) service.Delete(absl::StrCat("s", studies));
  EXPECT_EQ(service.Metric("counted_memory_bytes"), 0);
}

TEST(LimitsTest, AnUploadIsRefusedAsSoonAsItOutgrowsTheMemory) {
  const Service service(Metrics() + Words{"--max-memory-mib", "1"});
  v1::UploadStudyRequest part;
  *part.mutable_market() = WordyMarket();
  EXPECT_TRUE(
      Is(RawCall(service.client, "/stablemate.v1.StudyService/UploadStudy",
                 Words(10, part.SerializeAsString())),
         kResourceExhausted, "bytes of memory"));
  EXPECT_TRUE(service.Reaches("counted_memory_bytes", 0));
}

TEST(LimitsTest, AFullServerGivesItsAnswersButOnlyTwoLargeOnesAtOnce) {
  const TempFolder data;
  {
    const Service roomy({"--data-dir", data.path()});
    ASSERT_TRUE(Is(roomy.Create("wordy", WordyMarket()), kOk));
    ASSERT_TRUE(Is(roomy.Create("demo"), kOk));
  }
  const Service full({"--data-dir", data.path(), "--max-memory-mib", "1"});
  Reader first(full);
  const Reader second(full);
  EXPECT_TRUE(Is(Reader(full).Finish(), kResourceExhausted,
                 "2 large results or exports"));
  full.LearnDemo();
  EXPECT_EQ(full.client.MatchingOf("demo"), "p0:a0 p1:a1 p2:a2");
  EXPECT_TRUE(Is(first.Finish(), kOk));
  EXPECT_TRUE(Eventually([&] { return Reader(full).Finish().ok(); }));
}

TEST(FairnessTest, ClientsThatNeverReadHoldUpNobody) {
  // More than a small machine's server has threads.
  constexpr int kReaders = 10;
  const Service service(Metrics());
  ASSERT_TRUE(Is(service.Create("wordy", WordyMarket()), kOk));
  std::list<Reader> readers;
  for (int i = 0; i < kReaders; ++i) readers.emplace_back(service);

  service.LearnDemo();
  const v1::Report report =
      Answer(service.client.OpenBatch("wordy"), Rotation(200));
  EXPECT_EQ(ValueOf(service.client.Tell("wordy", report)).progress().batches(),
            1);
  EXPECT_TRUE(service.Reaches("streams", kReaders));
  readers.clear();
  EXPECT_TRUE(service.Reaches("streams", 0));
}

TEST(FairnessTest, ASmallStudyOvertakesTheBacklogOfAHugeOne) {
  constexpr int kBacklog = 32;
  const Service service;
  ASSERT_TRUE(
      Is(service.Create("huge", CompleteMarket(100'000, 2, 100'000)), kOk));
  ASSERT_TRUE(Is(service.Create("demo"), kOk));
  std::atomic<int> served = 0;
  std::vector<std::jthread> askers(kBacklog);
  for (std::jthread& asker : askers) {
    asker = std::jthread([&](const std::stop_token& stop) {
      for (; !stop.stop_requested() && !testing::Test::HasFailure(); ++served)
        ValueOf(
            service.client.Call(&Stub::Ask, "study_id: 'huge' players: 'p7'"));
    });
  }
  ASSERT_TRUE(Eventually([&] { return served > kBacklog; }));
  // In one queue for all, each call would wait for the whole backlog.
  EXPECT_TRUE(Eventually([&] {
    const int before = served;
    for (int call = 0; call < 4; ++call) service.client.OpenBatch("demo");
    return served - before < kBacklog;
  }));
  service.LearnDemo();
  for (std::jthread& asker : askers) asker.request_stop();
}

TEST(MetricsTest, CountWhatHappenedAndNameNoStudy) {
  const Service service(Metrics(), "secret");
  const MetricsPage idle(service.metrics_address);
  ASSERT_TRUE(Is(service.Create("demo"), kOk));
  const v1::Report report = Answer(1, {0, 0, 0}, 1);
  ValueOf(service.client.Tell("demo", report));
  ValueOf(service.client.Tell("demo", report));
  EXPECT_FALSE(service.client.Tell("demo", Answer(1, {0, 0, 0}, 0)).ok());
  EXPECT_FALSE(Client({.address = service.server.address()})
                   .Call(&Stub::GetStudy, kDemo)
                   .ok());
  for (const char* name : {"studies{status=\"running\"}", "rewards_total",
                           "duplicate_rewards_total", "refused_reports_total",
                           "unauthenticated_calls_total"})
    EXPECT_EQ(service.Metric(name), 1) << name;
  EXPECT_EQ(service.Metric("pending_rewards"),
            service.client.ProgressOf("demo").pending_rewards());

  const v1::Progress end = service.LearnDemo();
  EXPECT_EQ(service.Metric("studies{status=\"running\"}"), 0);
  EXPECT_EQ(service.Metric("studies{status=\"certified\"}"), 1);
  EXPECT_EQ(service.Metric("rewards_total"), end.rewards());
  EXPECT_EQ(service.Metric("batches_total"), end.batches());
  EXPECT_GT(service.Metric("commits_total"), end.batches());
  EXPECT_EQ(service.Metric("failed_commits_total"), 0);
  EXPECT_FALSE(
      absl::StrContains(MetricsPage(service.metrics_address).Read(), "demo"));
  EXPECT_TRUE(
      FailedWith(RunCli({"serve", "--in-memory", "--listen", "127.0.0.1:0",
                         "--metrics-listen", service.metrics_address}),
                 1, "cannot listen for metrics"));
}

TEST(LogTest, TellsAStudysLifeInOrderUnlessTurnedDown) {
  for (const std::string level : {"info", "warning"}) {
    Service service({"--log-level", level});
    service.LearnDemo();
    service.Delete("demo");
    const std::string log = service.server.Stop().err;
    size_t place = 0;
    for (const std::string event :
         {"server_started", "study_created study=\"demo\"", "oracle_attached",
          "study_stopped", "oracle_detached", "study_deleted",
          "server_draining", "server_stopped"}) {
      place =
          log.find("level=info event=" + event, level == "info" ? place : 0);
      EXPECT_EQ(place != std::string::npos, level == "info") << event << " in\n"
                                                             << log;
    }
  }
}

TEST(DrainTest, HealthTurnsAndStreamsEndButIdleClientsAreNotAwaited) {
  Service service;
  ASSERT_TRUE(Is(service.Create("demo"), kOk));
  const Client idle({.address = service.server.address()});
  idle.ProgressOf("demo");
  RawStream health(service.client, "/grpc.health.v1.Health/Watch");
  // Field 1 of HealthCheckResponse: 1 is SERVING and 2 is NOT_SERVING.
  EXPECT_EQ(health.SendAll({""}).Read(), "\x08\x01");
  RawStream watcher(service.client, kWatch);
  ASSERT_TRUE(watcher.SendAll({DemoRequest()}).Read());
  RewardStream oracle(service.client, kDemo);

  service.server.process().Signal(SIGTERM);
  EXPECT_EQ(health.Read(), "\x08\x02");
  EXPECT_TRUE(Is(oracle.Finish(), kUnavailable, "shutting down"));
  EXPECT_TRUE(Is(watcher.Finish(), kUnavailable, "shutting down"));
  const Ending ending = service.server.process().Wait();
  EXPECT_EQ(ending.exit_code, 0) << ending;
  EXPECT_FALSE(absl::StrContains(ending.err, "drain_timed_out")) << ending;
}

TEST(DrainTest, AClientThatNeverReadsIsCutOff) {
  Service service;
  ASSERT_TRUE(Is(service.Create("wordy", WordyMarket()), kOk));
  Reader reader(service);
  const Ending ending = service.server.Stop();
  EXPECT_EQ(ending.exit_code, 0) << ending;
  EXPECT_TRUE(absl::StrContains(ending.err, "drain_timed_out streams=1"))
      << ending;
  EXPECT_TRUE(Is(reader.Finish(), kUnavailable));
}

TEST(DrainTest, ACommandRepeatsTheServersOwnWords) {
  Service service;
  ASSERT_TRUE(Is(service.Create("demo"), kOk));
  Process watch =
      StartCli(Words{"study", "watch", "demo"} + service.server.flag());
  watch.WaitForLine("running");
  service.server.Stop();
  EXPECT_EQ(watch.Wait().err, "stablemate: the server is shutting down\n");
}

}  // namespace
}  // namespace stablemate
