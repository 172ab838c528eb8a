// The data folder: where it is, who may use it, and damage to it.

#include <gtest/gtest.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "absl/strings/match.h"
#include "service/store/database.h"
#include "tests/support/raw_stream.h"
#include "tests/support/study_cli.h"

namespace stablemate {
namespace {

namespace fs = std::filesystem;

constexpr char kFile[] = "studies.sqlite";
constexpr char kLog[] = "studies.sqlite-wal";

// A server with one study, in its second batch, of which ann's part is told.
class StorageTest : public testing::Test {
 protected:
  StorageTest() {
    study_.Create({"--market", kExampleMarket, "--algorithm=uniform"});
    for (Words sheet : {Words(), Words{"--player=ann"}}) {
      sheet = study_.Ask(sheet);
      for (size_t row = 1; row < sheet.size(); ++row) sheet[row] += "1";
      EXPECT_EQ(study_.Tell(sheet).exit_code, 0);
    }
  }

  Words Serve() const {
    return {"serve", "--listen=127.0.0.1:0", "--data-dir", data_.path()};
  }

  std::map<std::string, std::string> Files() const {
    std::map<std::string, std::string> files;
    for (const char* name : {kFile, kLog}) {
      if (!fs::exists(data_.PathOf(name))) continue;
      const std::string bytes = ReadFile(data_.PathOf(name));
      // Merely reading a store makes an empty log.
      if (name == kFile || !bytes.empty()) files[name] = bytes;
    }
    return files;
  }

  void ExpectRefusedUnchanged(const std::string& message) const {
    const auto before = Files();
    EXPECT_TRUE(FailedWith(RunCli(Serve()), 1, message));
    EXPECT_TRUE(Files() == before) << "the files changed";
  }

  // Returns the first value that `sql` gives.
  std::string RunSql(const char* sql) const {
    std::string value;
    EXPECT_EQ(Database::Open(data_.PathOf(kFile))
                  .value()
                  .Run(sql, {},
                       [&value](const Database::Row& row) {
                         if (value.empty()) value = row.Bytes(0);
                         return absl::OkStatus();
                       }),
              absl::OkStatus());
    return value;
  }

  // Flips a bit in the middle of the value that `sql` selects. Returns the file
  // as it was.
  std::string Damage(const char* sql) const {
    const std::string value = RunSql(sql);
    std::string whole = ReadFile(data_.PathOf(kFile));
    std::string bytes = whole;
    for (size_t at = 0; (at = bytes.find(value, at)) != std::string::npos;)
      bytes[at + value.size() / 2] ^= 1;
    EXPECT_NE(bytes, whole);
    data_.Write(kFile, bytes);
    return whole;
  }

  TempFolder folder_;
  ServerProcess server_{{"--listen", "unix:" + folder_.PathOf("socket")}};
  const TempFolder& data_ = server_.data();
  const StudyCli study_{server_, "demo"};
};

TEST(DataFolderTest, IsInTheUsersStateDirectoryAndPrivate) {
  const Words serve = {"serve", "--listen=127.0.0.1:0"};
  const TempFolder state;
  Process with_state =
      StartCli(serve, {.environment = {"XDG_STATE_HOME=" + state.path()}});
  Process plain = StartCli(serve);
  with_state.WaitForLine("listening on ");
  plain.WaitForLine("listening on ");
  for (const fs::path folder :
       {state.PathOf("stablemate"),
        plain.home().PathOf(".local/state/stablemate")}) {
    EXPECT_TRUE(fs::exists(folder / kFile)) << folder;
    EXPECT_EQ(fs::status(folder).permissions(), fs::perms::owner_all);
  }
  EXPECT_TRUE(with_state.home().empty());
}

TEST(DataFolderTest, AFirstStartOnAFullDiskDoesNotSpoilTheNext) {
  const TempFolder data;
  const Words flags = {"--listen", "127.0.0.1:0", "--data-dir", data.path()};
  for (const char* limit : {"--fsize=1000", "--fsize=10000"}) {
    Process full(Words{"/usr/bin/prlimit", limit, kProgram, "serve"} + flags);
    EXPECT_TRUE(FailedWith(full.Wait(), 1, "the disk is full"));
  }
  EXPECT_EQ(ServerProcess(flags).Stop().exit_code, 0);
}

TEST_F(StorageTest, ASecondServerIsRefusedAndTheFirstGoesOn) {
  ExpectRefusedUnchanged(data_.path() + ": another server is using it");
  study_.Serve({"--means", kExampleMeans});
  EXPECT_EQ(study_.Result().at("status"), "certified");
}

TEST_F(StorageTest, ANewerFormatIsRefusedUnchanged) {
  server_.Stop();
  RunSql("PRAGMA user_version = 5");
  ExpectRefusedUnchanged("has the newer format 5");
}

TEST_F(StorageTest, AnotherProgramsDatabaseIsRefusedUnchanged) {
  server_.Stop();
  RunSql("PRAGMA application_id = 7");
  ExpectRefusedUnchanged("is not a Stablemate store");
}

TEST_F(StorageTest, AGarbledOrTruncatedFileIsRefusedUnchanged) {
  server_.Stop();
  const std::string whole = ReadFile(data_.PathOf(kFile));
  for (const std::string& bytes :
       {std::string(whole.size(), 'x'), whole.substr(0, 100),
        whole.substr(0, whole.size() / 2), whole.substr(0, whole.size() - 1000),
        whole.substr(0, 4096) + std::string(whole.size() - 4096, '\0')}) {
    data_.Write(kFile, bytes);
    ExpectRefusedUnchanged("studies.sqlite is corrupt");
  }
}

TEST_F(StorageTest, ADamagedSummaryIsNamedAtTheStart) {
  server_.Stop();
  Damage("SELECT summary FROM studies");
  ExpectRefusedUnchanged("corrupt at study \"demo\"");
}

TEST_F(StorageTest, ADamagedValueStopsOnlyItsStudy) {
  const Words rewards = study_.Export();
  const StudyCli other(server_, "other");
  other.Create({"--market", folder_.Write("m.csv", "arm,choice 1\nx,y\n")});
  server_.Stop();
  for (const char* value :
       {"SELECT market FROM markets", "SELECT snapshot FROM snapshots",
        "SELECT report FROM reports WHERE batch = 2"}) {
    const std::string whole = Damage(value);
    server_.Restart();
    const Ending ending = RunCli(study_.Command("ask"));
    EXPECT_TRUE(FailedWith(ending, 1, "cannot read study \"demo\"")) << value;
    EXPECT_TRUE(FailedWith(ending, 1, "is corrupt (")) << value;
    EXPECT_EQ(other.Result().at("matching"), (Json{{"y", "x"}}));
    server_.Stop();
    data_.Write(kFile, whole);
  }
  server_.Restart();
  EXPECT_EQ(study_.Export(), rewards);
}

TEST_F(StorageTest, ARestartReadsTheSnapshotAndNotOldRewards) {
  const Json before = study_.Result();
  server_.Stop();
  Damage("SELECT report FROM reports WHERE batch = 1");
  server_.Restart();
  EXPECT_EQ(study_.Result(), before);
  const Ending ending = RunCli(study_.Command("export"));
  EXPECT_EQ(ending.exit_code, 1);
  EXPECT_TRUE(absl::StrContains(ending.err, "corrupt")) << ending;
}

TEST_F(StorageTest, ANewStoreHasFormatFourAndAnOldOneIsRaisedToIt) {
  server_.Stop();
  EXPECT_EQ(RunSql("PRAGMA user_version"), "4");
  data_.Write(kFile, ReadFile("tests/data/store-v1/studies.sqlite"));
  server_.Restart();
  server_.Stop(SIGKILL);
  EXPECT_EQ(RunSql("PRAGMA user_version"), "4");
}

TEST_F(StorageTest, AReadOnlyStoreIsRefused) {
  server_.Stop(SIGKILL);
  // Root can write anything, unless it gives that up.
  const Words program =
      geteuid() == 0 ? Words{"/usr/bin/setpriv", "--bounding-set=-dac_override",
                             "--inh-caps=-dac_override", kProgram}
                     : Words{kProgram};
  for (const std::string& path :
       {data_.PathOf(kFile), data_.PathOf(kLog), data_.path()}) {
    fs::permissions(path, fs::perms::owner_write, fs::perm_options::remove);
    EXPECT_TRUE(FailedWith(Process(program + Serve()).Wait(), 1,
                           "cannot write " + path + ": Permission denied"));
    fs::permissions(path, fs::perms::owner_write, fs::perm_options::add);
  }
}

TEST_F(StorageTest, CallersAreToldWhileTheStoreIsChecked) {
  server_.Stop();
  std::optional<Database> in_the_way =
      Database::Open(data_.PathOf(kFile)).value();
  ASSERT_TRUE(in_the_way->Run("PRAGMA locking_mode = EXCLUSIVE").ok());
  ASSERT_TRUE(in_the_way->Run("BEGIN EXCLUSIVE").ok());
  Process server = StartCli(
      {"serve", "--listen", server_.address(), "--data-dir", data_.path()});
  server.WaitForError("event=store_checking");
  const auto health = [this] {
    const Client client({.address = server_.address()});
    return RawStream(client, "/grpc.health.v1.Health/Check")
        .SendAll({""})
        .Read();
  };
  // Field 1 of HealthCheckResponse: 1 is SERVING and 2 is NOT_SERVING.
  EXPECT_EQ(health(), "\x08\x02");
  EXPECT_TRUE(FailedWith(RunCli(study_.Command("show")), 1,
                         "still checking its store"));
  EXPECT_EQ(server.out(), "");
  in_the_way.reset();
  server.WaitForLine("listening on ");
  EXPECT_EQ(health(), "\x08\x01");
  EXPECT_EQ(study_.Result().at("status"), "running");
}

TEST_F(StorageTest, ALargeChangeWritesNothingOutsideTheDataFolder) {
  ASSERT_EQ(RunCli({"generate", "--players=100", "--arms=100", "--setting=1",
                    "--seed=1", "--out", folder_.path()})
                .exit_code,
            0);
  const StudyCli large(server_, "large");
  large.Create({"--market", folder_.PathOf("market.csv"), "--noise-sd=1",
                "--algorithm=uniform", "--max-matchings=500"});
  // SQLite unlinks a temporary file at once, so only the folder's time tells.
  const std::string& temporary = server_.process().home().path();
  const auto long_ago = fs::last_write_time(temporary) - std::chrono::hours(1);
  fs::last_write_time(temporary, long_ago);
  large.Serve({"--means", folder_.PathOf("means.csv"), "--noise-sd=1"});
  EXPECT_TRUE(fs::last_write_time(temporary) == long_ago);
}

TEST_F(StorageTest, AClosedBatchThatIsToldAgainIsReadOnlyOnce) {
  const Client client({.address = server_.address()});
  const auto tell_again = [&](int player) {
    return ValueOf(client.Tell("demo", Answer(1, {player, 0, 0}, 1)))
        .receipt()
        .duplicates();
  };
  EXPECT_EQ(tell_again(0), 1);
  RunSql("DELETE FROM reports WHERE batch = 1");
  EXPECT_EQ(tell_again(1), 1);
  EXPECT_TRUE(Is(client.Tell("demo", Answer(1, {0, 0, 0}, 0)),
                 absl::StatusCode::kAlreadyExists));
}

TEST_F(StorageTest, ANewerFormatKeepsTheLogOfItsCrash) {
  RunSql("PRAGMA user_version = 5");
  server_.Stop(SIGKILL);
  ASSERT_TRUE(Files().contains(kLog));
  ExpectRefusedUnchanged("has the newer format 5");
}

TEST_F(StorageTest, ADamagedIndexCannotHideRewards) {
  server_.Stop();
  const size_t page_bytes = std::stoul(RunSql("PRAGMA page_size"));
  const size_t end =
      page_bytes * std::stoul(RunSql("SELECT rootpage FROM sqlite_schema WHERE "
                                     "name = 'reports_by_batch'"));
  std::string bytes = ReadFile(data_.PathOf(kFile));
  // A page fills from its end: 5 bytes for the entry of the first report, and
  // before them the second's, which ends with its batch and its row.
  ASSERT_EQ(bytes.substr(end - 7, 2), "\2\2");
  bytes[end - 7] = 3;
  data_.Write(kFile, bytes);
  ExpectRefusedUnchanged("studies.sqlite is corrupt");
}

TEST_F(StorageTest, AnEmptiedFileIsNotTakenForANewStore) {
  server_.Stop(SIGKILL);
  for (const bool with_log : {true, false}) {
    if (!with_log) fs::remove(data_.PathOf(kLog));
    for (const char* bytes : {"", "S"}) {
      data_.Write(kFile, bytes);
      ExpectRefusedUnchanged("studies.sqlite is corrupt");
    }
  }
}

TEST_F(StorageTest, ALogWithoutItsFileIsNotTakenForANewStore) {
  server_.Stop(SIGKILL);
  fs::remove(data_.PathOf(kFile));
  ExpectRefusedUnchanged("studies.sqlite is missing");
}

}  // namespace
}  // namespace stablemate
