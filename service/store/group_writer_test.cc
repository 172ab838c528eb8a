#include "service/store/group_writer.h"

#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "absl/synchronization/notification.h"
#include "tests/support/temp_folder.h"

namespace stablemate {
namespace {

class GroupWriterTest : public testing::Test {
 protected:
  // Inserts these ids while the writer is busy. Returns which were stored.
  std::vector<bool> InsertTogether(const std::vector<std::string>& ids) {
    absl::Notification busy;
    absl::Notification queued;
    absl::Notification done;
    writer_.Enqueue({[](Database& database) {
                       return database.Run("CREATE TABLE ids (id TEXT UNIQUE)");
                     },
                     [&](const absl::Status& /*status*/) {
                       busy.Notify();
                       queued.WaitForNotification();
                     }});
    busy.WaitForNotification();
    commits_before_ = writer_.commits();
    std::vector<bool> stored;
    for (const std::string& id : ids) {
      writer_.Enqueue({[&id](Database& database) {
                         return database.Run("INSERT INTO ids VALUES (?)",
                                             {id});
                       },
                       [&](const absl::Status& status) {
                         stored.push_back(status.ok());
                         if (stored.size() == ids.size()) done.Notify();
                       }});
    }
    queued.Notify();
    done.WaitForNotification();
    return stored;
  }

  Database Open() const {
    return Database::Open(folder_.PathOf("test.sqlite")).value();
  }
  int64_t CountRows() const {
    return Open().ReadInteger("SELECT count(*) FROM ids").value();
  }

  TempFolder folder_;
  GroupWriter writer_{Open()};
  int64_t commits_before_ = 0;
};

TEST_F(GroupWriterTest, WritesThatArriveTogetherShareOneCommit) {
  EXPECT_EQ(InsertTogether({"a", "b", "c"}), std::vector(3, true));
  EXPECT_EQ(writer_.commits() - commits_before_, 1);
  EXPECT_EQ(CountRows(), 3);
}

TEST_F(GroupWriterTest, AWriteThatFailsDoesNotFailItsGroup) {
  EXPECT_EQ(InsertTogether({"a", "a", "b"}), (std::vector{true, false, true}));
  EXPECT_EQ(CountRows(), 2);
}

}  // namespace
}  // namespace stablemate
