// `stablemate backup` and `stablemate restore`.

#include <gtest/gtest.h>

#include <csignal>
#include <filesystem>
#include <string>

#include "service/store/database.h"
#include "tests/support/study_cli.h"

namespace stablemate {
namespace {

namespace fs = std::filesystem;

constexpr char kFile[] = "studies.sqlite";

// A running server with a finished study, which is still only in the log.
class BackupTest : public testing::Test {
 protected:
  BackupTest() {
    study_.Create({"--market", kExampleMarket});
    study_.Serve({"--means", kExampleMeans});
  }

  Words BackUp() const {
    return {"backup", backup_, "--data-dir", server_.data().path()};
  }

  Ending Restore(const std::string& folder, const Words& flags = {}) const {
    return RunCli(Words{"restore", backup_, "--data-dir", folder} + flags);
  }

  static std::string StudiesIn(const std::string& folder) {
    const ServerProcess server({"--data-dir", folder});
    return RunCli(Words{"study", "list"} + server.flag()).out;
  }

  TempFolder folder_;
  const std::string backup_ = folder_.PathOf("backup");
  ServerProcess server_;
  const StudyCli study_{server_, "demo"};
};

TEST_F(BackupTest, CopiesARunningServerThroughSymbolicLinks) {
  const TempFolder target;
  fs::create_directory_symlink(server_.data().path(), folder_.PathOf("from"));
  fs::create_directory_symlink(target.path(), folder_.PathOf("to"));
  EXPECT_EQ(
      RunCli({"backup", backup_, "--data-dir", folder_.PathOf("from")}).out,
      "Saved 1 study in " + backup_ + ".\n");
  EXPECT_EQ(fs::status(backup_).permissions(),
            fs::perms::owner_read | fs::perms::owner_write);
  ASSERT_EQ(Restore(folder_.PathOf("to")).exit_code, 0);
  const ServerProcess restored({"--data-dir", target.path()});
  EXPECT_EQ(StudyCli(restored, "demo").Result(), study_.Result());
  EXPECT_EQ(StudyCli(restored, "demo").Export(), study_.Export());
}

TEST_F(BackupTest, NeverOverwritesAFileOrInventsAStore) {
  const TempFolder empty;
  EXPECT_TRUE(
      FailedWith(RunCli({"backup", backup_, "--data-dir", empty.path()}), 2,
                 "there is no store"));
  EXPECT_TRUE(FailedWith(Restore(empty.path()), 2, "there is no store"));
  EXPECT_TRUE(empty.empty() && folder_.empty());
  folder_.Write("backup", "mine");
  EXPECT_TRUE(FailedWith(RunCli(BackUp()), 2, "exists"));
  EXPECT_EQ(ReadFile(backup_), "mine");
}

TEST_F(BackupTest, AFullDiskLeavesNoHalfOfABackup) {
  Process full(Words{"/usr/bin/prlimit", "--fsize=10000", kProgram} + BackUp());
  EXPECT_TRUE(
      FailedWith(full.Wait(), 1, "the disk is full: cannot write " + backup_));
  EXPECT_TRUE(folder_.empty());
}

TEST_F(BackupTest, AStoreIsReplacedOnlyWhenIdleAndAskedAndIsKept) {
  const std::string& data = server_.data().path();
  ASSERT_EQ(RunCli(BackUp()).exit_code, 0);
  StudyCli(server_, "later").Create({"--market", kExampleMarket});
  EXPECT_TRUE(
      FailedWith(Restore(data, {"--replace"}), 1, "server is using it"));
  server_.Stop(SIGKILL);
  EXPECT_TRUE(FailedWith(Restore(data), 2, "pass --replace"));

  const std::string said = Restore(data, {"--replace"}).out;
  const size_t start = said.find(data + "/replaced-");
  ASSERT_NE(start, said.npos) << said;
  const std::string kept = said.substr(start, said.rfind('.') - start);
  EXPECT_NE(StudiesIn(kept).find("later"), said.npos);
  const std::string restored = StudiesIn(data);
  EXPECT_NE(restored.find("demo"), said.npos);
  EXPECT_EQ(restored.find("later"), said.npos);
}

TEST_F(BackupTest, AStoreThatIsALinkIsReplacedWhereItLies) {
  ASSERT_EQ(RunCli(BackUp()).exit_code, 0);
  StudyCli(server_, "later").Create({"--market", kExampleMarket});
  server_.Stop();
  const TempFolder linked;
  fs::create_symlink(fs::relative(server_.data().PathOf(kFile), linked.path()),
                     linked.PathOf(kFile));
  const std::string said = Restore(linked.path(), {"--replace"}).out;
  const size_t start = said.find("now in ") + 7;
  EXPECT_NE(
      StudiesIn(said.substr(start, said.rfind('.') - start)).find("later"),
      said.npos);
  EXPECT_TRUE(fs::is_symlink(linked.PathOf(kFile)));
  EXPECT_EQ(StudiesIn(linked.path()).find("later"), said.npos);
}

TEST_F(BackupTest, ADamagedBackupReplacesNothing) {
  ASSERT_EQ(RunCli(BackUp()).exit_code, 0);
  server_.Stop();
  const std::string store = ReadFile(server_.data().PathOf(kFile));
  const auto expect_refused = [&](const std::string& message) {
    EXPECT_TRUE(
        FailedWith(Restore(server_.data().path(), {"--replace"}), 1, message));
    EXPECT_TRUE(ReadFile(server_.data().PathOf(kFile)) == store);
    EXPECT_EQ(std::distance(fs::directory_iterator(server_.data().path()), {}),
              1);
  };
  const std::string whole = ReadFile(backup_);
  for (const size_t size : {size_t{0}, whole.size() / 2}) {
    folder_.Write("backup", whole.substr(0, size));
    expect_refused("backup is corrupt");
  }
  for (const auto& [damage, message] :
       {std::pair("UPDATE reports SET report = substr(report, 2)",
                  "study \"demo\" is damaged"),
        std::pair("UPDATE progress SET point = substr(point, 2)",
                  "study \"demo\" is damaged"),
        std::pair("PRAGMA user_version = 99", "newer format 99"),
        std::pair("PRAGMA application_id = 7", "not a Stablemate store")}) {
    folder_.Write("backup", whole);
    ASSERT_TRUE(Database::Open(backup_).value().Run(damage).ok());
    expect_refused(message);
  }
}

}  // namespace
}  // namespace stablemate
