// A study's record on a real store: under random events, and through power
// cuts.

#include <gtest/gtest.h>

#include <iostream>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "service/runtime/log.h"
#include "service/server.h"
#include "service/store/sqlite_store.h"
#include "service/study/rebuild.h"
#include "tests/support/living_script.h"
#include "tests/support/power_cut.h"

namespace stablemate {
namespace {

// All that a store holds of one study.
struct Contents {
  std::string summary;
  LearnerState state;
  std::vector<std::string> reports;
  size_t events = 0;

  bool operator==(const Contents&) const = default;
};

class OpenedImage {
 public:
  explicit OpenedImage(const DiskImage& image) {
    WriteImage(image, folder_);
    store_ = OpenSqliteStore(FolderLock::Take(folder_.path()).value()).value();
  }

  std::map<std::string, Contents> Read() const {
    std::map<std::string, Contents> studies;
    for (const StudyHeader& record : ValueOf(store_->ListStudies())) {
      const std::string& id = record.summary.id();
      Contents& contents =
          studies[id] = {record.summary.SerializeAsString(),
                         store_->LoadLearner(id).value()->Snapshot()};
      for (int64_t batch = 1; batch <= contents.state.progress.batches + 1;
           ++batch) {
        for (const v1::Report& report :
             ValueOf(store_->LoadBatch(id, batch)).reports)
          contents.reports.push_back(report.SerializeAsString());
      }
      contents.events = ValueOf(store_->LoadEvents(id)).size();
    }
    return studies;
  }

  // Returns whether the study has a chain of claims.
  bool ExpectRebuildEqualsSnapshot() const {
    const StudyHeader record = store_->ListStudies().value().at(0);
    const std::unique_ptr<Learner> stored =
        store_->LoadLearner(record.summary.id()).value();
    const std::unique_ptr<Learner> rebuilt =
        RebuildLearner(*store_, record, *stored, nullptr).value();
    // A rebuild ends a stage that the budget has stopped, as the next event
    // would.
    if (stored->Ask() == nullptr && !stored->state().stage.batches.empty()) {
      stored->Reconsider();
      rebuilt->Reconsider();
      EXPECT_TRUE(rebuilt->state().tallies == stored->state().tallies);
      EXPECT_TRUE(rebuilt->strategy_state() == stored->strategy_state());
    } else {
      EXPECT_EQ(rebuilt->strategy_state().reals,
                stored->strategy_state().reals);
      EXPECT_TRUE(rebuilt->Snapshot() == stored->Snapshot());
    }
    return !stored->strategy_state().Reals("chain_money").empty();
  }

 private:
  TempFolder folder_;
  std::unique_ptr<Store> store_;
};

class RecordTest : public testing::Test {
 protected:
  void SetUp() override { SetLogLevel(LogLevel::kError); }

  void Start() {
    server_ =
        Server::Start({.listen = "127.0.0.1:0", .data_dir = folder_.path()})
            .value();
    client_.emplace(ConnectionOptions{.address = server_->address()});
  }

  void Delete(const LivingScript& script) const {
    ValueOf(
        client_->Call(&Stub::DeleteStudy, "study_id: '" + script.id() + "'"));
  }

  TempFolder folder_;
  PowerCut power_{folder_.path()};
  std::unique_ptr<Server> server_;
  std::optional<Client> client_;
};

TEST_F(RecordTest, AfterAnyEventTheStateIsThatOfARebuild) {
  std::map<std::string, int> kinds;
  for (int seed = 0; seed < 30 && !HasFailure(); ++seed) {
    Start();
    LivingScript script(seed, "living");
    for (int step = 0; step < 45 && !script.done() && !HasFailure(); ++step) {
      ASSERT_TRUE(Is(script.Step(*client_), absl::StatusCode::kOk)) << seed;
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", step " << step
                                      << ": " << script.last_kind());
      ++kinds[script.last_kind()];
      script.ExpectEstimates(script.Result(*client_));
      kinds["chain"] +=
          OpenedImage(power_.Now()).ExpectRebuildEqualsSnapshot() ? 1 : 0;
    }
    Delete(script);
    server_.reset();  // Empties the log, which keeps the images small.
  }
  for (const char* kind :
       {"answer", "advance", "late", "correct", "withdraw", "history", "grow",
        "remove", "update", "budget", "noise", "chain"})
    EXPECT_GT(kinds[kind], 0) << kind;
}

TEST_F(RecordTest, WhatIsCertifiedHoldsOfTheMarketAsItThenIs) {
  constexpr int kStudies = 200;
  Start();
  int broken = 0;
  int promises = 0;
  for (int seed = 0; seed < kStudies; ++seed) {
    LivingScript script(seed, "living", /*eventful_steps=*/30, /*gap=*/0.04);
    bool is_broken = false;
    v1::ReadResultResponse result;
    while (!script.done()) {
      ASSERT_TRUE(Is(script.Step(*client_), absl::StatusCode::kOk))
          << seed << script.last_kind();
      result = script.Result(*client_);
      if (script.has_typo()) continue;
      promises += result.has_certified_tolerance() ? 1 : 0;
      is_broken |= script.BreaksItsPromise(result);
    }
    EXPECT_EQ(result.study().progress().status(), v1::STUDY_STATUS_CERTIFIED)
        << seed;
    broken += is_broken ? 1 : 0;
    Delete(script);
  }
  std::cout << broken << " of " << kStudies << " studies ever broke one of "
            << promises << " promises\n";
  EXPECT_GT(promises, 20 * kStudies);
  // Delta would allow 60, but the bounds are cautious: these seeds give 1.
  EXPECT_LE(broken, 3);
}

TEST_F(RecordTest,
       APowerCutLeavesEachCallDoneOrUndoneAndLosesNoneThatReturned) {
  int cuts = 0;
  int undone = 0;
  for (int seed = 0; seed < 2; ++seed) {
    Start();
    LivingScript script(seed, "living");
    std::map<std::string, Contents> before;
    for (int step = 0; step < 25; ++step) {
      power_.Record();
      ASSERT_TRUE(Is(script.Step(*client_), absl::StatusCode::kOk));
      const std::vector<DiskImage> images = power_.StopRecording();
      const auto after = OpenedImage(power_.Now()).Read();
      ASSERT_TRUE(after.contains("living"));
      EXPECT_EQ(after.at("living").summary,
                script.Result(*client_).study().SerializeAsString());
      // The first moments of a commit are all alike.
      for (size_t i = images.size(); i-- > 0 && i + 8 >= images.size();
           ++cuts) {
        const auto left = OpenedImage(images[i]).Read();
        EXPECT_TRUE(left == before || left == after)
            << script.last_kind() << ", moment " << i;
        undone += left == after ? 0 : 1;
      }
      before = after;
    }
    Delete(script);
    server_.reset();
  }
  std::cout << cuts << " cuts, of which " << undone
            << " undid a call that had not returned\n";
  EXPECT_GT(undone, 0);
  EXPECT_LT(undone, cuts);
}

TEST_F(RecordTest, AStoreOfFormat1IsWholeWhereverItsMigrationIsCut) {
  const DiskImage pinned = {
      {"studies.sqlite", ReadFile("tests/data/store-v1/studies.sqlite")}};
  const auto whole = OpenedImage(pinned).Read();
  ASSERT_EQ(whole.size(), 4U);
  WriteImage(pinned, folder_);
  power_.Record();
  Start();
  server_.reset();  // Moves the log into the file.
  const std::vector<DiskImage> images = power_.StopRecording();
  EXPECT_GT(images.size(), 20U);
  for (const DiskImage& image : images)
    EXPECT_TRUE(OpenedImage(image).Read() == whole);
}

}  // namespace
}  // namespace stablemate
