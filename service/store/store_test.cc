#include "service/store/store.h"

#include <gtest/gtest.h>

#include <memory>
#include <string>
#include <vector>

#include "absl/synchronization/notification.h"
#include "service/api/test_learner.h"
#include "tests/support/temp_folder.h"
#include "tests/support/trials.h"

namespace stablemate {
namespace {

class StoreTest : public testing::Test {
 protected:
  // Creates these studies while the writer is busy. Returns which were stored.
  std::vector<bool> CreateTogether(const std::vector<std::string>& ids) {
    absl::Notification busy;
    absl::Notification queued;
    absl::Notification done;
    store_->Erase("nothing", [&](const absl::Status& /*status*/) {
      busy.Notify();
      queued.WaitForNotification();
    });
    busy.WaitForNotification();
    commits_before_ = store_->commits();
    std::vector<bool> stored;
    for (const std::string& id : ids) {
      StoreChange change{.is_new = true, .learner = learner_.get()};
      change.record.summary.set_id(id);
      store_->Commit(change, [&](const absl::Status& status) {
        stored.push_back(status.ok());
        if (stored.size() == ids.size()) done.Notify();
      });
    }
    queued.Notify();
    done.WaitForNotification();
    return stored;
  }

  TempFolder folder_;
  const std::unique_ptr<Learner> learner_ =
      NaiveLearner(CompleteMarket(2, 2), /*min_gap=*/0.5);
  const std::unique_ptr<Store> store_ =
      Store::Open(FolderLock::Take(folder_.path()).value()).value();
  int64_t commits_before_ = 0;
};

TEST_F(StoreTest, ChangesThatArriveTogetherShareOneCommit) {
  EXPECT_EQ(CreateTogether({"a", "b", "c"}), std::vector(3, true));
  EXPECT_EQ(store_->commits() - commits_before_, 1);
  EXPECT_EQ(store_->ListStudies().value().size(), 3U);
}

TEST_F(StoreTest, AChangeThatFailsDoesNotSinkItsGroup) {
  EXPECT_EQ(CreateTogether({"a", "a", "b"}), (std::vector{true, false, true}));
  EXPECT_EQ(store_->ListStudies().value().size(), 2U);
}

}  // namespace
}  // namespace stablemate
