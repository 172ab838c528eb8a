// A store of each format, which every release must open.
//
// If this fails, mend the code and leave the data as it is. Nothing here
// depends on what a learner plans after the open batch.

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "tests/support/client.h"
#include "tests/support/sheets.h"
#include "tests/support/study_cli.h"

namespace stablemate {
namespace {

struct PinnedStudy {
  const char* folder;
  const char* id;
};

Words Sorted(Words lines) {
  std::ranges::sort(lines);
  return lines;
}

// Without the keys, and without the matching numbers, since a batch may be laid
// out in other ways.
Words OpenTrials(const StudyCli& study) {
  Words trials;
  for (const std::string& line : study.Ask()) {
    Words cells = absl::StrSplit(line, ',');
    cells.erase(cells.begin() + kKey);
    cells.erase(cells.begin() + 2);
    trials.push_back(absl::StrJoin(cells, ","));
  }
  return Sorted(trials);
}

class PinnedStoreTest : public testing::TestWithParam<PinnedStudy> {
 protected:
  static std::string Pinned(const std::string& name) {
    return std::string("tests/data/") + GetParam().folder + "/" + name;
  }

  static Words ServeCopy(const TempFolder& folder) {
    folder.Write("studies.sqlite", ReadFile(Pinned("studies.sqlite")));
    return {"--data-dir", folder.path()};
  }

  TempFolder folder_;
  ServerProcess server_{ServeCopy(folder_)};
  const StudyCli study_{server_, GetParam().id};
  const Json expected_ =
      Json::parse(ReadFile(Pinned("expected.json"))).at(GetParam().id);
  const Words rewards_ = absl::StrSplit(ReadFile(Pinned(study_.id() + ".csv")),
                                        '\n', absl::SkipEmpty());
};

TEST_P(PinnedStoreTest, IsWhole) {
  const Json& pinned = expected_.at("show");
  const Json shown =
      study_.Result(pinned.at("status") == "budget_exhausted" ? 3 : 0);
  for (const auto& [key, value] : pinned.items())
    EXPECT_EQ(shown.at(key), value) << key;
  Json tallies = Json::object();
  for (const Json& pair : shown.at("pair_estimates")) {
    Json& tally = tallies[pair.at("player").get<std::string>() + " " +
                          pair.at("arm").get<std::string>()];
    tally = {pair.at("samples"), pair.at("mean")};
    if (pair.contains("arm_estimate"))
      tally.push_back(pair.at("arm_estimate").at("mean"));
  }
  EXPECT_EQ(tallies, expected_.at("samples_and_means"));
  EXPECT_EQ(OpenTrials(study_), expected_.at("open_trials").get<Words>());
  EXPECT_EQ(Sorted(study_.Export()), Sorted(rewards_));
}

TEST_P(PinnedStoreTest, IsListedWithAStopReasonAndTheApiLevel) {
  const Client client({.address = server_.address()});
  const v1::Study study =
      ValueOf(client.Call(&Stub::GetStudy, "study_id: '" + study_.id() + "'"))
          .study();
  EXPECT_GE(study.api_level(), 3);
  const Json& status = expected_.at("show").at("status");
  EXPECT_EQ(study.progress().stop_reason(),
            status == "running"         ? v1::STOP_REASON_UNSPECIFIED
            : status == "certified"     ? v1::STOP_REASON_CERTIFIED
            : study_.id() == "conflict" ? v1::STOP_REASON_NOISE_CONFLICT
                                        : v1::STOP_REASON_BUDGET_SPENT);
}

// The code and the text of each line and warning of a pinned study's changes.
Json ChangesOf(const std::string& pinned, const std::string& id) {
  const TempFolder folder;
  folder.Write("studies.sqlite",
               ReadFile("tests/data/" + pinned + "/studies.sqlite"));
  const ServerProcess server({"--data-dir", folder.path()});
  const Client client({.address = server.address()});
  const v1::ListChangesResponse listed =
      ValueOf(client.Call(&Stub::ListChanges, "study_id: '" + id + "'"));
  Json lines = Json::array();
  for (const v1::Change& change : listed.changes()) {
    for (int i = 0; i < change.lines_size(); ++i)
      lines.push_back({change.messages().at(i).code(), change.lines(i)});
    for (int i = 0; i < change.warnings_size(); ++i)
      lines.push_back(
          {change.warning_messages().at(i).code(), change.warnings(i)});
  }
  return lines;
}

TEST(PinnedChangesTest, StoredMessagesGiveTheirLines) {
  EXPECT_EQ(ChangesOf("store-v4", "changed"),
            Json::parse(ReadFile("tests/data/store-v4/expected.json"))
                .at("changed")
                .at("changes"));
}

TEST(PinnedChangesTest, StoredLinesBecomeMessagesWithTheCodeText) {
  const Json lines = ChangesOf("store-v2", "living");
  ASSERT_EQ(lines.size(), 10U);
  EXPECT_EQ(lines[0][1],
            R"(the study begins with history "h.csv", of 49 rewards)");
  for (const Json& line : lines) EXPECT_EQ(line[0], "text");
}

// A sheet may come back after an upgrade, so a row's key never changes.
TEST(PinnedSheetTest, IsTaken) {
  const TempFolder folder;
  folder.Write("studies.sqlite",
               ReadFile("tests/data/store-v1/studies.sqlite"));
  const ServerProcess server({"--data-dir", folder.path()});
  EXPECT_TRUE(
      Said(StudyCli(server, "half-answered")
               .Tell({"study,batch,matching,player,arm,trial,key,reward",
                      "half-answered,13,1,ann,east,12,k0x2fmprht,1"}),
           "Took 1 answer"));
}

TEST_P(PinnedStoreTest, RunsToItsEnd) {
  if (!expected_.value("can_go_on", true)) {
    EXPECT_TRUE(
        FailedWith(RunCli(study_.Command("budget", {"--max-matchings=1e7"})), 1,
                   "cannot help"));
    return;
  }
  EXPECT_EQ(RunCli(study_.Command("budget", {"--max-matchings=1e7"})).exit_code,
            0);
  study_.Serve({"--means", Pinned("means.csv")});
  server_.Stop();
  server_.Restart();
  const Json result = study_.Result();
  EXPECT_EQ(result.at("status"), "certified");
  EXPECT_EQ(
      result.at("matching"),
      expected_.value(
          "answer", Json{{"ann", "north"}, {"bo", "south"}, {"zoë", "south"}}));
  const Words rewards = Sorted(study_.Export());
  EXPECT_EQ(rewards.size() - 1, result.at("rewards").get<size_t>() +
                                    result.at("history_rewards").get<size_t>());
  EXPECT_TRUE(std::ranges::includes(rewards, Sorted(rewards_)));
}

// Each correction rebuilds the study from its whole record.
TEST_P(PinnedStoreTest, TakesACorrectionIfItsAlgorithmDoes) {
  const auto correct = [this](const std::string& row) {
    return RunCli(study_.Command(
        "tell",
        {"--correct", folder_.Write("fix.csv", rewards_[0] + "\n" + row)}));
  };
  const auto estimates = [this] {
    return Json::parse(
               RunCli(study_.Command("show", {"--json", "--all-estimates"}))
                   .out)
        .at("pair_estimates");
  };
  // The rows of history have no batch or trial.
  const std::string first =
      *std::find_if(rewards_.begin() + 1, rewards_.end(),
                    [](const std::string& row) { return !row.ends_with(','); });
  Words withdrawn = absl::StrSplit(first, ',');
  withdrawn[2] = "missing";
  const Json before = estimates();
  const Ending ending = correct(absl::StrJoin(withdrawn, ","));
  if (expected_.at("show").at("algorithm") != "certified") {
    EXPECT_TRUE(FailedWith(ending, 2, "as published"));
    return;
  }
  EXPECT_NE(estimates(), before) << ending;
  EXPECT_EQ(correct(first).exit_code, 0);
  const Json after = estimates();
  for (size_t pair = 0; pair < before.size(); ++pair) {
    EXPECT_EQ(after[pair].at("samples"), before[pair].at("samples"));
    if (before[pair].at("samples") == 0) continue;
    EXPECT_NEAR(after[pair].at("mean"), before[pair].at("mean"), 1e-12);
  }
}

constexpr PinnedStudy kPinned[] = {
    {"store-v1", "half-answered"}, {"store-v1", "two-sided"},
    {"store-v1", "finished"},      {"store-v1", "out-of-budget"},
    {"store-v2", "unknown-costs"}, {"store-v2", "two-sided"},
    {"store-v2", "conflict"},      {"store-v2", "replayed"},
    {"store-v2", "living"},        {"store-v3", "linked"},
    {"store-v4", "changed"}};

INSTANTIATE_TEST_SUITE_P(Each, PinnedStoreTest, testing::ValuesIn(kPinned));

TEST(PinnedUnboundedStoreTest, OnlyACertificateThatItsRewardsContradictIsLost) {
  const std::string pinned = "tests/data/store-v1-unbounded/";
  const TempFolder folder;
  folder.Write("studies.sqlite", ReadFile(pinned + "studies.sqlite"));
  ServerProcess server({"--data-dir", folder.path()});
  const auto listed_status = [&server] {
    return RunForJson(Words{"study", "list"} + server.flag())
        .at("studies")
        .at(0)
        .at("status");
  };
  EXPECT_TRUE(
      Eventually([&] { return listed_status() == "budget_exhausted"; }));
  server.Stop();
  server.Restart();
  EXPECT_EQ(listed_status(), "budget_exhausted");

  const Json kept = StudyCli(server, "no-repeats").Result();
  EXPECT_EQ(kept.at("status"), "certified");
  EXPECT_EQ(kept.at("reasons").at("ann").at(0).at("sure"), true);

  const Json lost = StudyCli(server, "contradicted").Result(3);
  EXPECT_NEAR(lost.at("noise_conflict").at("observed_sd"), 106.07, 0.01);
  EXPECT_EQ(lost.at("rewards"), 4);

  const StudyCli far(server, "far-from-zero");
  EXPECT_EQ(RunCli(far.Command("budget", {"--max-matchings=1e7"})).exit_code,
            0);
  far.Serve({"--means", pinned + "far-from-zero.csv"});
  EXPECT_EQ(far.Result().at("matching"), (Json{{"ann", "north"}}));
}

}  // namespace
}  // namespace stablemate
