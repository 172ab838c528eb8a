// The tests that every implementation of Store must pass.

#include "service/store/store.h"

#include <gtest/gtest.h>

#include <functional>
#include <future>
#include <memory>
#include <string>
#include <vector>

#include "service/api/test_learner.h"
#include "service/api/user_message.h"
#include "service/store/memory_store.h"
#include "service/store/sqlite_store.h"
#include "tests/support/temp_folder.h"
#include "tests/support/trials.h"

namespace stablemate {
namespace {

using Callback = Store::Callback;

class StoreTest : public testing::TestWithParam<std::string> {
 protected:
  StoreTest() {
    header_.summary = ToStudyProto(learner_->market(), learner_->settings());
    header_.summary.set_id("demo");
    *header_.summary.mutable_progress() = ToProto(learner_->progress());
    Commit({.is_new = true, .learner = learner_.get()});
  }

  // Starts a write on the strand, and waits until a later task has run. Returns
  // whether the write had ended by the time that `start` returned.
  bool Write(const std::function<void(Callback)>& start) {
    absl::Status status = absl::UnknownError("a later task ran first");
    bool ended_at_once = false;
    strand_->Post([&] {
      start([&](const absl::Status& ending) { status = ending; });
      ended_at_once = status.ok();
    });
    const auto later = std::make_shared<std::promise<absl::Status>>();
    strand_->Post([&status, later] { later->set_value(status); });
    EXPECT_EQ(later->get_future().get(), absl::OkStatus());
    return ended_at_once;
  }

  bool Commit(const StoreWrite& write) {
    return Write([&](const Callback& done) {
      store_->Commit(header_, write, *strand_, done);
    });
  }

  void CommitPoint(int batches, int rewards) {
    v1::ProgressPoint point;
    point.mutable_progress()->set_batches(batches);
    point.mutable_progress()->set_rewards(rewards);
    *header_.summary.mutable_progress() = point.progress();
    Commit({.point = &point});
  }

  // Whether `read` has a value. It must have one just if the store keeps
  // records.
  bool IsKept(const auto& read) const {
    EXPECT_EQ(read.status().code(),
              store_->keeps_records() ? absl::StatusCode::kOk
                                      : absl::StatusCode::kFailedPrecondition);
    return read.ok();
  }

  TempFolder folder_;
  ThreadPool pool_{2};
  const std::shared_ptr<Strand> strand_ =
      std::make_shared<Strand>(pool_, /*tasks_are_brief=*/false);
  const std::unique_ptr<Store> store_ =
      GetParam() == "memory"
          ? MakeMemoryStore()
          : OpenSqliteStore(FolderLock::Take(folder_.path()).value()).value();
  const std::unique_ptr<Learner> learner_ =
      NaiveLearner(CompleteMarket(2, 2), /*min_gap=*/0.5);
  StudyHeader header_;
};

TEST_P(StoreTest, AWriteEndsAtOnceUnlessItUsesADisk) {
  EXPECT_EQ(Commit({}), !store_->uses_disk());
  EXPECT_EQ(store_->stats().commits, store_->uses_disk() ? 2 : 0);
}

TEST_P(StoreTest, KeepsTheFirstMarket) {
  const auto other = NaiveLearner(CompleteMarket(3, 3), /*min_gap=*/0.5);
  Commit({.learner = other.get()});
  EXPECT_TRUE(*store_->LoadFirstMarket("demo").value() == learner_->market());
}

TEST_P(StoreTest, APointReplacesTheOneOfItsBatch) {
  CommitPoint(0, 0);
  CommitPoint(1, 4);
  CommitPoint(1, 5);
  const auto points = store_->LoadProgress("demo").value();
  ASSERT_EQ(points.size(), 2U);
  EXPECT_EQ(points[0].progress().rewards(), 0);
  EXPECT_EQ(points[1].progress().rewards(), 5);
}

TEST_P(StoreTest, ReturnsOnlyTheNewestProgressPoints) {
  for (int batches = 0; batches <= kMostProgressPoints; ++batches)
    CommitPoint(batches, 0);
  const auto points = store_->LoadProgress("demo").value();
  ASSERT_EQ(std::ssize(points), kMostProgressPoints);
  EXPECT_EQ(points.front().progress().batches(), 1);
  EXPECT_EQ(points.back().progress().batches(), kMostProgressPoints);
}

TEST_P(StoreTest, NothingIsLeftOfAnErasedStudy) {
  CommitPoint(0, 0);
  Write([&](const Callback& done) { store_->Erase("demo", *strand_, done); });
  EXPECT_FALSE(store_->LoadFirstMarket("demo").ok());
  EXPECT_TRUE(store_->LoadProgress("demo").value().empty());
  EXPECT_TRUE(store_->ListStudies().value().empty());
  EXPECT_EQ(store_->BytesInMemory("demo"), 0);
}

TEST_P(StoreTest, ReturnsTheRecordOrSaysThatItKeepsNone) {
  const v1::Report report = Answer(1, {0, 0, 0}, 1);
  const StoredEvent event{
      .batch = 1, .kind = StoredEvent::Kind::kHistory, .name = "past"};
  v1::History history;
  history.add_pairs()->add_rewards(0.5);
  v1::Change change;
  *change.add_messages() = ToProto(Message("history_added", "it is added"));
  Commit({.report = &report,
          .event = &event,
          .change = &change,
          .payload = &history});

  EXPECT_EQ(store_->CheckKeepsRecords("record").ok(), store_->keeps_records());
  if (const auto learner = store_->LoadLearner("demo"); IsKept(learner)) {
    EXPECT_TRUE((*learner)->Snapshot() == learner_->Snapshot());
  }
  if (const auto batch = store_->LoadBatch("demo", 1); IsKept(batch)) {
    EXPECT_EQ(batch->reports.at(0).DebugString(), report.DebugString());
  }
  if (const auto events = store_->LoadEvents("demo"); IsKept(events)) {
    EXPECT_EQ(events->at(0).name, "past");
  }
  if (const auto set = store_->LoadHistory("demo", "past"); IsKept(set)) {
    EXPECT_EQ(set->pairs(0).rewards(0), 0.5);
  }
  int64_t after = 0;
  if (const auto first = store_->LoadNextChange("demo", after); IsKept(first)) {
    EXPECT_EQ(first->value_or(v1::Change()).DebugString(),
              change.DebugString());
    EXPECT_FALSE(store_->LoadNextChange("demo", after).value().has_value());
  }
}

TEST_P(StoreTest, ListsStudiesAndParticipationOnlyIfItKeepsRecords) {
  store::Participation entry;
  entry.set_key("key");
  Write([&](const Callback& done) {
    store_->AddParticipation("demo", entry, *strand_, done);
  });
  const size_t expected = store_->keeps_records() ? 1 : 0;
  EXPECT_EQ(store_->LoadParticipation("demo").value().size(), expected);
  EXPECT_EQ(store_->ListStudies().value().size(), expected);
}

INSTANTIATE_TEST_SUITE_P(Each, StoreTest, testing::Values("memory", "sqlite"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace stablemate
