// Malformed and out-of-order messages, odd ids and names, on a real server.

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <filesystem>
#include <limits>
#include <random>
#include <regex>
#include <sstream>
#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "tests/support/cli.h"
#include "tests/support/raw_stream.h"
#include "tests/support/server_process.h"

namespace stablemate {
namespace {

using enum absl::StatusCode;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

constexpr char kAdaptive[] = "algorithm: ALGORITHM_ADAPTIVE";
constexpr char kDemo[] = "study_id: 'demo'";
constexpr char kExchange[] = "/stablemate.v1.StudyService/Exchange";

// Seeded choices, the same with every standard library.
class Dice {
 public:
  int Below(size_t count) { return static_cast<int>(random_() % count); }

  std::string Pick(const Words& words) { return words[Below(words.size())]; }

  // Some of the message's fields in text format, with values at the edges. It
  // names no study but `id`.
  std::string Fields(const google::protobuf::Descriptor& type,
                     const std::string& id) {
    std::string text;
    const int chosen_of_oneof = Below(type.field_count());
    for (int i = 0; i < type.field_count(); ++i) {
      const FieldDescriptor& field = *type.field(i);
      if (field.name() == "study_id") {
        absl::StrAppend(&text, "study_id: '", id, "' ");
      } else if (field.real_containing_oneof() == nullptr ||
                 i == chosen_of_oneof) {
        for (int count = Below(field.is_repeated() ? 4 : 2); count > 0; --count)
          absl::StrAppend(&text, field.name(), ": ", Value(field, id), " ");
      }
    }
    return text;
  }

  std::string Request(const Message& empty, const std::string& id) {
    const std::unique_ptr<Message> message(empty.New());
    const std::string text = Fields(*empty.GetDescriptor(), id);
    EXPECT_TRUE(
        google::protobuf::TextFormat::ParseFromString(text, message.get()))
        << text;
    return message->SerializeAsString();
  }

  // Damages `bytes` until they do not parse as a message like `empty`.
  std::string Garble(std::string bytes, const Message& empty) {
    const std::unique_ptr<Message> message(empty.New());
    const google::protobuf::LogSilencer quiet;
    while (message->ParseFromString(bytes)) {
      const int place = Below(bytes.size() + 1);
      if (Below(4) == 0) bytes.resize(place);
      const int replaced = Below(2);
      bytes.replace(place, replaced, 1, static_cast<char>(Below(256)));
    }
    return bytes;
  }

  // Gives a right report one fault.
  v1::Report Spoil(v1::Report report) {
    v1::Outcome& outcome =
        *report.mutable_outcomes(Below(report.outcomes_size()));
    v1::Matching& matching = *outcome.mutable_matching();
    const int pair = Below(matching.players_size());
    const int reward = Below(outcome.rewards_size());
    using Limits = std::numeric_limits<int32_t>;
    const int wild =
        std::array{-1, 1000, Limits::min(), Limits::max()}[Below(4)];
    switch (Below(11)) {
      case 0:
        report.set_batch_id(wild);
        break;
      case 1:
        report.set_batch_id(report.batch_id() + 1);
        break;
      case 2:
        matching.set_players(pair, wild);
        break;
      case 3:
        matching.set_arms(pair, wild);
        break;
      case 4:
        matching.set_asked_before(pair, int64_t{wild} << 32);
        break;
      case 5:
        matching.set_repeats(wild);
        break;
      case 6:
        matching.mutable_arms()->RemoveLast();
        break;
      case 7:
        outcome.add_missing(wild);
        break;
      case 8:
        outcome.add_arm_rewards(0);
        break;
      case 9:
        outcome.add_rewards(0);
        break;
      default:
        outcome.set_rewards(reward,
                            std::array{NAN, INFINITY, -1.F, 2.F}[Below(4)]);
    }
    return report;
  }

 private:
  std::string Value(const FieldDescriptor& field, const std::string& id) {
    switch (field.cpp_type()) {
      case FieldDescriptor::CPPTYPE_MESSAGE:
        return "{" + Fields(*field.message_type(), id) + "}";
      case FieldDescriptor::CPPTYPE_STRING:
        return Pick({"''", "'p0'", "'p1'", "'a\\nb'", "'2.0.2147483648'",
                     "'2.9223372036854775807.9223372036854775807'",
                     "'9223372036854775807'"});
      case FieldDescriptor::CPPTYPE_DOUBLE:
        return Pick({"0", "0.5", "1", "-1", "1e-320", "1e308", "inf", "nan"});
      case FieldDescriptor::CPPTYPE_BOOL:
        return Pick({"true", "false"});
      case FieldDescriptor::CPPTYPE_INT64:
        return Pick({"0", "1", "2", "-1", "9223372036854775807",
                     "-9223372036854775808"});
      default:
        return Pick(
            {"0", "1", "2", "5", "6", "-1", "2147483647", "-2147483648"});
    }
  }

  std::mt19937 random_{20250519};
};

// Each test starts with the study "demo" in the middle of its second batch, and
// must leave it so.
class MalformedTest : public testing::Test {
 protected:
  void SetUp() override {
    Begin("demo");
    before_ = State();
  }

  void TearDown() override {
    EXPECT_EQ(State(), before_);
    const Ending ending = server_.Stop();
    EXPECT_EQ(ending.exit_code, 0) << ending;
    ExpectOnlyLogLines(ending.err);
    server_.Restart();
    EXPECT_EQ(State(), before_);
    Begin("twin");
    EXPECT_EQ(Learn("demo"), Learn("twin"));
  }

  Client Connect() const { return Client({.address = server_.address()}); }

  void Begin(const std::string& id) const {
    const Client client = Connect();
    ValueOf(client.Create(id, CompleteMarket(3, 3), kAdaptive));
    ValueOf(client.Tell(id, Answer(client.OpenBatch(id), Rotation(3))));
    const Trial trial = TrialsOf(client.OpenBatch(id)).at(0);
    ValueOf(client.Tell(id, Answer(2, trial, Rotation(3)(trial))));
  }

  std::string State() const {
    const Client client = Connect();
    std::string state = client.OpenBatch("demo").DebugString();
    for (const auto& part : ValueOf(client.ReadAll(
             &Stub::ReadResult, "study_id: 'demo' include_estimates: true")))
      state += part.DebugString();
    for (const auto& part :
         ValueOf(client.ReadAll(&Stub::ExportRewards, kDemo)))
      state += part.DebugString();
    return state;
  }

  std::string Learn(const std::string& id) const {
    const Client client = Connect();
    return RewardStream(client, "study_id: '" + id + "'")
        .AnswerToTheEnd(Rotation(3))
        .DebugString();
  }

  static void ExpectOnlyLogLines(const std::string& log) {
    const std::regex format(
        R"(time=[-\dT:.]{23}Z level=(info|warning) event=\w+( \w+=(\d+|"([^"\\\x00-\x1f]|\\.)*"))*)");
    std::istringstream lines(log);
    for (std::string line; std::getline(lines, line);)
      EXPECT_TRUE(std::regex_match(line, format)) << absl::CEscape(line);
  }

  static std::string Attach() {
    return Parse<v1::ExchangeRequest>("attach {study_id: 'demo'}")
        .SerializeAsString();
  }

  static std::string OnStream(const v1::Report& report) {
    v1::ExchangeRequest request;
    *request.mutable_report() = report;
    return request.SerializeAsString();
  }

  v1::Report RightReport() const {
    return Answer(client_.OpenBatch("demo"), Rotation(3));
  }

  ServerProcess server_;
  const Client client_ = Connect();
  Dice dice_;
  std::string before_;
};

TEST_F(MalformedTest, BytesThatDoNotParseAreRefusedOnEveryMethod) {
  for (const ApiMethod& method : StudyMethods()) {
    EXPECT_TRUE(Is(RawCall(client_, method.path, {}), kInvalidArgument))
        << method.path;
    for (int turn = 0; turn < 50; ++turn) {
      const std::string bytes =
          dice_.Garble(dice_.Request(*method.request, "demo"), *method.request);
      EXPECT_TRUE(Is(RawCall(client_, method.path, {bytes}), kInvalidArgument))
          << method.path << " with " << absl::CEscape(bytes);
    }
  }
  for (const std::string& path : ReflectionPaths())
    EXPECT_TRUE(Is(RawCall(client_, path, {"\xff"}), kInvalidArgument));
  for (const std::string method : {"Check", "Watch"})
    EXPECT_FALSE(
        RawCall(client_, "/grpc.health.v1.Health/" + method, {"\xff"}).ok());
}

TEST_F(MalformedTest, AGarbledReportFailsItsStream) {
  const std::string report = OnStream(RightReport());
  for (int turn = 0; turn < 100; ++turn) {
    const std::string bytes = dice_.Garble(report, v1::ExchangeRequest());
    EXPECT_TRUE(Is(RawCall(client_, kExchange, {Attach(), bytes, report}),
                   kInvalidArgument, "does not parse"))
        << absl::CEscape(bytes);
  }
}

TEST_F(MalformedTest, AReportWithOneFaultIsRefusedWhole) {
  const v1::Report right = RightReport();
  RewardStream oracle(client_, kDemo);
  for (int turn = 0; turn < 500; ++turn) {
    const v1::Report report = dice_.Spoil(right);
    EXPECT_TRUE(Is(client_.Tell("demo", report), kInvalidArgument))
        << report.DebugString();
    EXPECT_TRUE(Is(StatusOf(oracle.Tell(report)), kInvalidArgument));
  }
}

TEST_F(MalformedTest, MessagesOutOfOrderEndTheStreamAndNoLaterOneCounts) {
  const v1::Report right = RightReport();
  for (int turn = 0; turn < 200; ++turn) {
    Words messages;
    if (dice_.Below(4) > 0) {
      messages = {Attach()};
      for (int count = dice_.Below(4); count > 0; --count) {
        messages.push_back(dice_.Pick({OnStream(dice_.Spoil(right)),
                                       OnStream(Answer(1, {0, 0, 0}, 1)),
                                       OnStream(Answer(1, {0, 0, 0}, 0))}));
      }
      messages.push_back(dice_.Pick({Attach(), ""}));
    }
    RawStream stream(client_, kExchange);
    stream.SendAll(messages + Words{OnStream(right), Attach()});
    if (dice_.Below(4) == 0) continue;  // Dropped in mid-air.
    EXPECT_TRUE(Is(stream.Finish(), kInvalidArgument, "attach"));
  }
}

// Some of these are valid, so they go to another study.
TEST_F(MalformedTest, RequestsWithExtremeValuesGetAnOrdinaryAnswer) {
  const std::vector<ApiMethod> methods = StudyMethods();
  for (int round = 0; round < 60; ++round) {
    const std::string id = absl::StrCat("other", round);
    const std::string settings = dice_.Fields(*v1::Settings::descriptor(), id);
    if (const auto made = client_.Create(id, CompleteMarket(2, 2), settings);
        !made.ok()) {
      EXPECT_TRUE(Is(made, kInvalidArgument)) << settings;
      Begin(id);
    }
    for (int turn = 0; turn < 25; ++turn) {
      const ApiMethod& method = methods[dice_.Below(methods.size())];
      const Words requests = {dice_.Request(*method.request, id),
                              dice_.Request(*method.request, id)};
      RawStream stream(client_, method.path);
      if (stream.SendAll(requests).Read()) continue;
      const absl::Status status = stream.Finish();
      EXPECT_TRUE(status.ok() || Is(status, kInvalidArgument) ||
                  Is(status, kNotFound) || Is(status, kAlreadyExists))
          << status << " from " << method.path << " with "
          << absl::CEscape(requests[0]);
    }
  }
}

TEST_F(MalformedTest, AnIdIsNeverAPathOrSql) {
  const auto files = [&] {
    return std::distance(
        std::filesystem::recursive_directory_iterator(server_.data().path()),
        {});
  };
  const auto files_before = files();
  for (const std::string& id :
       Words{".", "..", "../demo", "demo/", "demo ", "-demo", "%", "démo",
             "demo\n", std::string("demo\0x", 6), "demo' OR '1'='1",
             "x\"; DROP TABLE studies; --", std::string(100'000, 'x')}) {
    EXPECT_TRUE(Is(client_.Create(id, CompleteMarket(2, 2), ""),
                   kInvalidArgument, "must be 1 to 128"));
    v1::DeleteStudyRequest request;
    request.set_study_id(id);
    EXPECT_TRUE(Is(client_.Call(&Stub::DeleteStudy, request), kNotFound));
  }
  // Allowed, and each a study of its own.
  for (const std::string& id : Words{"DEMO", "dem_", "demo.", "NULL", "1e3",
                                     "1000", std::string(128, 'x')}) {
    Begin(id);
    EXPECT_EQ(files(), files_before);
    ValueOf(client_.Call(&Stub::DeleteStudy, "study_id: '" + id + "'"));
  }
}

TEST_F(MalformedTest, NamesForgeNoLogLineAndNoTerminalEscape) {
  const std::string name = "x\\\" a=1\nforged\r\x1b[2J\u009b\u2028";
  const std::string quoted = "'" + absl::CEscape(name) + "'";
  v1::Market market = CompleteMarket(3, 3);
  market.set_players(0, name);
  market.mutable_arms(0)->set_name(name);
  ValueOf(client_.Create("odd", market, kAdaptive));
  RewardStream(client_, "study_id: 'odd' oracle_id: " + quoted)
      .AnswerToTheEnd(Rotation(3));
  server_.process().WaitForError(
      R"(oracle="x\\\" a=1\u000aforged\u000d\u001b[2J\u009b\u2028")");

  for (const Words& command :
       {Words{"study", "show", "odd"}, Words{"study", "show", name},
        Words{"study", "create", name, "--market", kExampleMarket},
        Words{"study", "show", "odd", "--json"},
        Words{"oracle", "--study", name, "--means", kExampleMeans}}) {
    const Ending ending = RunCli(command + server_.flag());
    const std::string shown = ending.out + ending.err;
    EXPECT_TRUE(absl::StrContains(shown, "\\u009b\\u2028")) << ending;
    for (const char* control : {"\nforged", "\r", "\x1b", "\u009b", "\u2028"})
      EXPECT_FALSE(absl::StrContains(shown, control)) << absl::CEscape(shown);
  }
  EXPECT_TRUE(
      RunForJson(Words{"study", "show", "odd"} + server_.flag())["matching"]
          .contains(name));

  ValueOf(client_.Create("waiting", market, kAdaptive));
  for (const Words& command :
       {Words{"ask", "waiting"}, Words{"export", "odd"}}) {
    Process on_terminal(
        Words{"/bin/sh", "-c", "exec \"$0\" \"$@\" >&2", kProgram, "study"} +
            command + server_.flag(),
        {.terminal_columns = 80});
    const std::string shown = on_terminal.Wait().err;
    EXPECT_TRUE(absl::StrContains(shown, "\\u001b[2J"));
    EXPECT_FALSE(absl::StrContains(shown, "\x1b"));
  }
}

}  // namespace
}  // namespace stablemate
