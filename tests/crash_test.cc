// Studies under way while processes are killed, drained, or out of disk space.
//
// STABLEMATE_KILLS (default 20) and STABLEMATE_SEED (default 1) set the run.
// STABLEMATE_STRETCH (default 30, at most 100) lengthens the studies, for
// builds whose processes start so slowly that a study would end before a kill
// could hit it.

#include <gtest/gtest.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <list>
#include <map>
#include <optional>
#include <random>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/support/client.h"
#include "tests/support/living_script.h"
#include "tests/support/study_cli.h"

namespace stablemate {
namespace {

using Answers = std::map<Trial, double>;

constexpr double kMissing = -1;

int FromEnvironment(const char* name, int otherwise) {
  const char* text = std::getenv(name);
  return text == nullptr ? otherwise : std::stoi(text);
}

// Fails the test if `answers` has one of the trials already.
void AddAnswers(const v1::Outcome& outcome, Answers& answers) {
  const v1::Matching& matching = outcome.matching();
  for (int position = 0; position < outcome.rewards_size(); ++position) {
    const int pair = position / matching.repeats();
    const Trial trial{
        matching.players(pair), matching.arms(pair),
        matching.asked_before(pair) + position % matching.repeats()};
    const bool missing = std::ranges::count(outcome.missing(), position) > 0;
    EXPECT_TRUE(
        answers.emplace(trial, missing ? kMissing : outcome.rewards(position))
            .second)
        << trial << " is there twice";
  }
}

// An oracle that keeps every receipt. It reports one matching at a time, so
// most crashes find a batch half answered, and it loses some rewards.
class Witness {
 public:
  Witness(const ServerProcess& server, std::string id)
      : address_(server.address()), id_(std::move(id)) {
    ValueOf(Connect().Create(id_, CompleteMarket(3, 3),
                             "algorithm: ALGORITHM_ELIMINATION"));
  }

  const std::string& id() const { return id_; }

  // Until the stream ends.
  absl::Status Serve() {
    const Client client = Connect();
    const auto context = client.NewContext();
    context->set_deadline(std::chrono::system_clock::now() + 10 * kPatience);
    const auto stream = client.stub().Exchange(context.get());
    v1::ExchangeRequest request;
    request.mutable_attach()->set_study_id(id_);
    stream->Write(request);
    unconfirmed_.clear();
    for (v1::ExchangeResponse response; stream->Read(&response);) {
      if (response.has_receipt()) Confirm(response.receipt());
      request.mutable_report()->set_batch_id(response.batch().id());
      const v1::Report whole = Answer(response.batch(), Reward);
      for (v1::Outcome outcome : whole.outcomes()) {
        if (outcome.matching().asked_before(0) % 17 == 5)
          outcome.add_missing(0);
        request.mutable_report()->clear_outcomes();
        *request.mutable_report()->add_outcomes() = outcome;
        unconfirmed_.push_back(outcome);
        stream->Write(request);
      }
    }
    return FromGrpc(stream->Finish());
  }

  // After Serve(): the server must hold all that it acknowledged, once, and
  // besides that only reports whose receipts were still to come. Returns how
  // many rewards it holds without having acknowledged them.
  int64_t CheckExport() {
    const Client client = Connect();
    Answers stored;
    for (const auto& message : ValueOf(client.ReadAll(
             &Stub::ExportRewards, absl::StrCat("study_id: '", id_, "'")))) {
      for (const v1::Outcome& outcome : message.report().outcomes())
        AddAnswers(outcome, stored);
    }
    const int64_t unacknowledged = std::ssize(stored) - std::ssize(known_);
    for (const v1::Outcome& outcome : unconfirmed_) {
      if (known_.size() < stored.size()) AddAnswers(outcome, known_);
    }
    unconfirmed_.clear();
    EXPECT_EQ(stored, known_);
    return unacknowledged;
  }

 private:
  // Not round numbers, so that a sum in another order would show.
  static double Reward(const Trial& trial) {
    const auto noise = static_cast<double>(trial.number * 37 % 11) / 101;
    return 0.6 * Rotation(3)(trial) + noise;
  }

  Client Connect() const { return Client({.address = address_}); }

  void Confirm(const v1::Receipt& receipt) {
    ASSERT_FALSE(unconfirmed_.empty());
    EXPECT_TRUE(Is(StatusOf(receipt), absl::StatusCode::kOk));
    EXPECT_EQ(receipt.accepted(), unconfirmed_.front().rewards_size());
    AddAnswers(unconfirmed_.front(), known_);
    unconfirmed_.pop_front();
  }

  std::string address_;
  std::string id_;
  Answers known_;
  std::list<v1::Outcome> unconfirmed_;
};

// Leads one study after another through history, corrections and updates. No
// call that returned is made again, so each must survive for the study to end
// as it does on a server that nothing disturbs.
class Coordinator {
 public:
  explicit Coordinator(const ServerProcess& server) : server_(server) {}

  // Until a call fails, or a study ends.
  void Work() {
    const Client client({.address = server_.address()});
    while (!script_.done() && script_.Step(client).ok()) {
    }
    if (!script_.done()) ++interrupted_[script_.last_kind()];
  }

  void CheckIfDone() {
    if (!script_.done()) return;
    const Client calm({.address = calm_.address()});
    for (LivingScript again = NewScript(); !again.done();)
      ASSERT_TRUE(Is(again.Step(calm), absl::StatusCode::kOk));
    const StudyCli study(server_, script_.id());
    const StudyCli unbroken(calm_, script_.id());
    EXPECT_EQ(study.Result(), unbroken.Result());
    EXPECT_EQ(study.Export(), unbroken.Export());
    ++studies_;
    script_ = NewScript();
  }

  int studies() const { return studies_; }
  // By the kind of the call that was under way, or had just been made.
  const std::map<std::string, int>& interrupted() const { return interrupted_; }

 private:
  LivingScript NewScript() const {
    return {static_cast<uint64_t>(studies_), absl::StrCat("living", studies_),
            100};
  }

  const ServerProcess& server_;
  const ServerProcess calm_;
  int studies_ = 0;
  LivingScript script_ = NewScript();
  std::map<std::string, int> interrupted_;
};

// A study and its `stablemate oracle` processes.
class Simulation {
 public:
  // Each of `shares` is one oracle's --player flags.
  Simulation(const ServerProcess& server, const std::string& id,
             const Words& settings, const Words& source,
             const std::vector<Words>& shares = {{}})
      : study_(server, id),
        unbroken_(UnbrokenResult(settings + source)),
        oracles_(shares.size()) {
    study_.Create(settings);
    for (const Words& share : shares) {
      commands_.push_back(Words{kProgram} +
                          study_.OracleCommand(source + share));
    }
  }

  const std::string& id() const { return study_.id(); }
  size_t oracles() const { return oracles_.size(); }
  Process& oracle(size_t index) { return oracles_.at(index).value(); }
  void Start(size_t index) { oracles_.at(index).emplace(commands_[index]); }

  void ExpectUnbrokenEnd() {
    for (size_t index = 0; index < oracles(); ++index) {
      const Ending ending = oracle(index).Wait();
      EXPECT_EQ(ending.exit_code, 0) << id() << ": " << ending;
    }
    EXPECT_EQ(study_.Result(), unbroken_) << id();
    EXPECT_EQ(study_.Export().size() - 1, unbroken_.at("rewards")) << id();
  }

 private:
  StudyCli study_;
  Json unbroken_;
  std::vector<Words> commands_;
  std::vector<std::optional<Process>> oracles_;
};

class CrashTest : public testing::Test {
 protected:
  v1::Progress ProgressOf(const std::string& id) const {
    return Client({.address = server_.address()}).ProgressOf(id);
  }

  bool IsRunning(const std::string& id) const {
    return ProgressOf(id).status() == v1::STUDY_STATUS_RUNNING;
  }

  // Or until the study stops.
  void WaitForBatches(const std::string& id, int64_t more) const {
    const Client client({.address = server_.address()});
    const int64_t target = client.ProgressOf(id).batches() + more;
    ASSERT_TRUE(Eventually([&] {
      const v1::Progress now = client.ProgressOf(id);
      return now.batches() >= target ||
             now.status() != v1::STUDY_STATUS_RUNNING;
    })) << id;
  }

  // An oracle gives up early on a server that it has never reached, so nothing
  // is killed until a new one has had a batch answered.
  void StartOracles(Simulation& simulation) const {
    for (size_t index = 0; index < simulation.oracles(); ++index)
      simulation.Start(index);
    WaitForBatches(simulation.id(), 2);
  }

  void ExpectUnbrokenEnd(Witness& witness) const {
    EXPECT_TRUE(Is(witness.Serve(), absl::StatusCode::kOk));
    EXPECT_EQ(witness.CheckExport(), 0);
    static const Json unbroken = [] {
      const ServerProcess calm({"--in-memory"});
      EXPECT_TRUE(Is(Witness(calm, "calm").Serve(), absl::StatusCode::kOk));
      return StudyCli(calm, "calm").Result();
    }();
    EXPECT_GT(unbroken.at("missing_rewards"), 0);
    EXPECT_EQ(StudyCli(server_, witness.id()).Result(), unbroken);
  }

  TempFolder folder_;
  // While the server is down, another test could take a port.
  ServerProcess server_{{"--listen", "unix:" + folder_.PathOf("socket")}};
};

// A witness's study, a coordinator's and simulations of four kinds run side by
// side. One that ends is checked, and the next of its kind takes its place.
class KillTest : public CrashTest {
 protected:
  static constexpr int kKinds = 4;

  int Draw(int bound) { return static_cast<int>(random_() % bound); }

  void Replace(int kind) {
    const std::string id = absl::StrCat("study", ++studies_);
    // The certified learner needs closer means to last as long.
    const Words source = {"--means", kind == 0 ? close_means_ : means_,
                          "--seed", std::to_string(Draw(1 << 30))};
    const Words market = {
        "--market", market_, "--max-batch=2",
        absl::StrCat("--delta=1e-", FromEnvironment("STABLEMATE_STRETCH", 30))};
    const std::vector<Words> settings = {
        {"--algorithm=certified"},
        {"--algorithm=adaptive"},
        {"--algorithm=improved", "--two-sided"},
        {"--algorithm=uniform"}};
    const std::vector<Words> two = {{"--player=ann"}, {"--player=bo"}};
    StartOracles(
        simulations_[kind].emplace(server_, id, market + settings[kind], source,
                                   kind == 3 ? two : std::vector<Words>{{}}));
  }

  void ReplaceFinished() {
    for (int kind = 0; kind < kKinds; ++kind) {
      if (simulations_[kind] && IsRunning(simulations_[kind]->id())) continue;
      if (simulations_[kind]) simulations_[kind]->ExpectUnbrokenEnd();
      Replace(kind);
    }
    if (witness_ && IsRunning(witness_->id())) return;
    if (witness_) ExpectUnbrokenEnd(*witness_);
    witness_.emplace(server_, absl::StrCat("study", ++studies_));
  }

  void WaitForARandomMoment(const std::string& id) {
    WaitForBatches(id, 1 + Draw(20));
    std::this_thread::sleep_for(std::chrono::microseconds(Draw(3000)));
  }

  // Both return whether the kill hit running studies: one that still runs
  // afterwards was running at the time.
  bool KillServer() {
    const Simulation& busy = *simulations_[Draw(kKinds)];
    WaitForBatches(busy.id(), 1);
    std::thread serving([this] { witness_->Serve().IgnoreError(); });
    std::thread coordinating([this] { coordinator_.Work(); });
    WaitForARandomMoment(witness_->id());
    std::map<std::string, int64_t> seen;
    for (const auto& simulation : simulations_)
      seen[simulation->id()] = ProgressOf(simulation->id()).rewards();
    EXPECT_EQ(server_.Stop(SIGKILL).signal, SIGKILL);
    serving.join();
    coordinating.join();
    server_.Restart();
    coordinator_.CheckIfDone();
    for (const auto& [id, rewards] : seen)
      EXPECT_GE(ProgressOf(id).rewards(), rewards) << id;
    lost_receipts_ += witness_->CheckExport() > 0 ? 1 : 0;
    return IsRunning(witness_->id()) && IsRunning(busy.id());
  }

  bool KillOracle() {
    Simulation& simulation = *simulations_[Draw(kKinds)];
    const int index = Draw(static_cast<int>(simulation.oracles()));
    WaitForARandomMoment(simulation.id());
    simulation.oracle(index).Signal(SIGKILL);
    const Ending ending = simulation.oracle(index).Wait();
    EXPECT_LE(ending.exit_code, 0) << ending;
    const bool hit = ending.signal == SIGKILL && IsRunning(simulation.id());
    simulation.Start(index);
    WaitForBatches(simulation.id(), 2);
    // The study may have stopped without it.
    if (!IsRunning(simulation.id())) simulation.oracle(index).Wait();
    return hit;
  }

  std::mt19937 random_{
      static_cast<uint32_t>(FromEnvironment("STABLEMATE_SEED", 1))};
  const std::string market_ = folder_.Write(
      "market.csv", "arm,choice 1,choice 2\nnorth,bo,ann\nsouth,ann,bo\n");
  const std::string means_ = folder_.Write(
      "means.csv",
      "player,arm,mean,arm_mean\nann,north,0.7,0.3\n"
      "ann,south,0.35,0.7\nbo,north,0.65,0.7\nbo,south,0.3,0.3\n");
  const std::string close_means_ = folder_.Write(
      "close.csv", "player,north,south\nann,0.55,0.45\nbo,0.45,0.55\n");
  std::vector<std::optional<Simulation>> simulations_{kKinds};
  std::optional<Witness> witness_;
  Coordinator coordinator_{server_};
  int studies_ = 0;
  int lost_receipts_ = 0;
};

TEST_F(KillTest, NoAcknowledgedRewardIsLostOrCountedTwice) {
  const int kills = FromEnvironment("STABLEMATE_KILLS", 20);
  int hits = 0;
  int misses = 0;
  while (hits < kills && misses < 10 * kills && !HasFailure()) {
    ReplaceFinished();
    ++((hits % 2 == 0 ? KillServer() : KillOracle()) ? hits : misses);
  }
  ASSERT_EQ(hits, kills);
  for (auto& simulation : simulations_) simulation->ExpectUnbrokenEnd();
  ExpectUnbrokenEnd(*witness_);
  const int finished = coordinator_.studies();
  coordinator_.Work();
  coordinator_.CheckIfDone();
  EXPECT_EQ(coordinator_.studies(), finished + 1);
  std::cout << coordinator_.studies() << " living studies, interrupted at "
            << testing::PrintToString(coordinator_.interrupted()) << '\n';
  std::cout << hits << " kills hit running studies and " << misses
            << " came too late, over " << studies_ << " studies; "
            << lost_receipts_ << " fell between a commit and its receipt\n";
}

TEST_F(CrashTest, ADrainKeepsEverythingAndLeavesOneFile) {
  Witness witness(server_, "drained");
  // This stream takes p0's trials and answers none, so the drain is sure to
  // find a batch half answered.
  const Client client({.address = server_.address()});
  RewardStream stream(client, "study_id: 'drained' players: 'p0'");
  absl::Status ending;
  std::thread serving([&] { ending = witness.Serve(); });
  const int64_t own_trials = std::ssize(TrialsOf(stream.NextBatch()));
  EXPECT_TRUE(Eventually(
      [&] { return ProgressOf("drained").pending_rewards() == own_trials; }));
  EXPECT_EQ(server_.Stop(SIGTERM).exit_code, 0);
  serving.join();
  EXPECT_TRUE(Is(ending, absl::StatusCode::kUnavailable, "shutting down"));
  EXPECT_FALSE(
      std::filesystem::exists(server_.data().PathOf("studies.sqlite-wal")));
  server_.Restart();
  EXPECT_EQ(ProgressOf("drained").pending_rewards(), own_trials);
  witness.CheckExport();

  // And at full speed.
  for (int drain = 0; drain < 3; ++drain) {
    serving = std::thread([&] { witness.Serve().IgnoreError(); });
    WaitForBatches("drained", 3);
    EXPECT_EQ(server_.Stop(SIGTERM).exit_code, 0);
    serving.join();
    server_.Restart();
    witness.CheckExport();
  }
  ExpectUnbrokenEnd(witness);
}

// The limit on file size stands in for a full disk, which only root can make.
void LimitFileSize(const Process& process, rlim_t bytes) {
  rlimit limit{};
  ASSERT_EQ(getrlimit(RLIMIT_FSIZE, &limit), 0);
  limit.rlim_cur = std::min(bytes, limit.rlim_max);
  ASSERT_EQ(prlimit(process.pid(), RLIMIT_FSIZE, &limit, nullptr), 0);
}

TEST_F(CrashTest, AFullDiskRefusesRewardsUntilSpaceReturns) {
  Witness witness(server_, "witnessed");
  Simulation simulation(server_, "simulated", {"--market", kExampleMarket},
                        {"--means", kExampleMeans});
  LimitFileSize(server_.process(), 300'000);
  EXPECT_TRUE(Is(witness.Serve(), absl::StatusCode::kResourceExhausted,
                 "the disk is full"));
  EXPECT_GT(ProgressOf("witnessed").rewards(), 0);
  EXPECT_EQ(witness.CheckExport(), 0);

  LimitFileSize(server_.process(), 100'000);
  const StudyCli refused(server_, "refused");
  EXPECT_TRUE(FailedWith(
      RunCli(refused.Command("create", {"--market", kExampleMarket})), 1,
      "the disk is full"));
  EXPECT_TRUE(FailedWith(RunCli(refused.Command("show")), 2, "no study"));
  simulation.Start(0);
  simulation.oracle(0).WaitForError("the disk is full");

  LimitFileSize(server_.process(), RLIM_INFINITY);
  simulation.ExpectUnbrokenEnd();
  ExpectUnbrokenEnd(witness);
}

TEST_F(CrashTest, ACrashOnAFullDiskLosesNothingAcknowledged) {
  Witness witness(server_, "witnessed");
  // Each limit tears the log at another place.
  for (const rlim_t bytes : {150'001, 222'222, 301'234}) {
    LimitFileSize(server_.process(), bytes);
    EXPECT_TRUE(Is(witness.Serve(), absl::StatusCode::kResourceExhausted));
    server_.Stop(SIGKILL);
    server_.Restart();
    EXPECT_EQ(witness.CheckExport(), 0);
  }
  ExpectUnbrokenEnd(witness);
}

}  // namespace
}  // namespace stablemate
