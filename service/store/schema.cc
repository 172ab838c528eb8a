#include "service/store/schema.h"

#include <unistd.h>

#include <array>
#include <cerrno>
#include <filesystem>
#include <span>
#include <system_error>

#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "service/store/file_errors.h"

namespace stablemate {
namespace {

constexpr int64_t kApplicationId = 0x53744D74;  // "StMt"
constexpr int64_t kFormatVersion = 4;
constexpr uintmax_t kSmallestPageBytes = 512;

// A new store is made in format 1 and upgraded, so that all stores are alike.
// The large values have tables of their own, because SQLite rewrites a whole
// row to change one column.
constexpr std::array kFormat1 = {
    "PRAGMA application_id = 0x53744D74",
    "PRAGMA user_version = 1",
    R"(CREATE TABLE studies (
         key INTEGER PRIMARY KEY,
         id TEXT NOT NULL UNIQUE,
         first_max_matchings INTEGER NOT NULL,
         summary BLOB NOT NULL CHECK (length(summary) > 0)))",
    R"(CREATE TABLE markets (
         study INTEGER PRIMARY KEY REFERENCES studies ON DELETE CASCADE,
         market BLOB NOT NULL CHECK (length(market) > 0)))",
    R"(CREATE TABLE snapshots (
         study INTEGER PRIMARY KEY REFERENCES studies ON DELETE CASCADE,
         snapshot BLOB NOT NULL CHECK (length(snapshot) > 0)))",
    R"(CREATE TABLE reports (
         sequence INTEGER PRIMARY KEY,
         study INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
         batch INTEGER NOT NULL,
         report BLOB NOT NULL CHECK (length(report) > 0)))",
    "CREATE INDEX reports_by_batch ON reports (study, batch)",
};

// None of these reads or rewrites a row, so the size of the store is no matter.
constexpr std::array kFormat1To2 = {
    "ALTER TABLE studies ADD COLUMN first_settings BLOB",
    "ALTER TABLE studies ADD COLUMN first_history INTEGER NOT NULL DEFAULT 0",
    R"(CREATE TABLE batch_ends (
         study INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
         batch INTEGER NOT NULL,
         ending BLOB NOT NULL CHECK (length(ending) > 0),
         PRIMARY KEY (study, batch)))",
    R"(CREATE TABLE events (
         sequence INTEGER PRIMARY KEY,
         study INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
         batch INTEGER NOT NULL,
         kind INTEGER NOT NULL,
         name TEXT NOT NULL,
         event BLOB NOT NULL CHECK (length(event) > 0),
         change BLOB NOT NULL CHECK (length(change) > 0),
         payload BLOB NOT NULL CHECK (length(payload) > 0)))",
    "CREATE INDEX events_by_study ON events (study)",
    "PRAGMA user_version = 2",
};

constexpr std::array kFormat2To3 = {
    R"(CREATE TABLE progress (
         study INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
         batch INTEGER NOT NULL,
         point BLOB NOT NULL CHECK (length(point) > 0),
         PRIMARY KEY (study, batch)) WITHOUT ROWID)",
    R"(CREATE TABLE participation (
         sequence INTEGER PRIMARY KEY,
         study INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
         entry BLOB NOT NULL CHECK (length(entry) > 0)))",
    "CREATE INDEX participation_by_study ON participation (study)",
    "PRAGMA user_version = 3",
};

// Format 4 has the same tables. Its changes hold messages and no lines of text,
// so an older release would list them as empty.
constexpr std::array kFormat3To4 = {"PRAGMA user_version = 4"};

absl::Status RunAll(Database& database,
                    std::span<const char* const> statements) {
  for (const char* statement : statements)
    RETURN_IF_ERROR(database.Run(statement));
  return absl::OkStatus();
}

absl::Status CheckExisting(Database& database) {
  const std::string where = Printable(database.path());
  ASSIGN_OR_RETURN(const int64_t application,
                   database.ReadInteger("PRAGMA application_id"));
  ASSIGN_OR_RETURN(const int64_t version,
                   database.ReadInteger("PRAGMA user_version"));
  if (application != kApplicationId || version < 1)
    return FailedPrecondition(
        Message("not_a_store", "{path} is not a Stablemate store", where));
  if (version > kFormatVersion) {
    return FailedPrecondition(
        Message("store_too_new",
                "{path} has the newer format {format}, and this release reads "
                "up to {newest_format}",
                where, version, kFormatVersion)
            .WithRemedy("upgrade Stablemate"));
  }
  // quick_check would pass a damaged index, which hides the rows behind it.
  return database.Run(
      "PRAGMA integrity_check(1)", {}, [&database](const Database::Row& row) {
        if (row.Bytes(0) == "ok") return absl::OkStatus();
        return CorruptFile(database.path(), Printable(row.Bytes(0)));
      });
}

absl::Status WriteTables(const std::string& path) {
  ASSIGN_OR_RETURN(Database database, Database::Open(path));
  return database.Transaction([&] { return RunAll(database, kFormat1); });
}

// A store gets its name only once it is whole, so an empty file under that name
// is always damage. SQLite would start afresh in it, and delete its log.
absl::Status CheckPresent(const std::string& path) {
  std::error_code error;
  const uintmax_t bytes = std::filesystem::file_size(path, error);
  if (!error) {
    // SQLite would fill a last page that is cut short with zeros. Only a log
    // can mend it.
    const uintmax_t log_bytes =
        std::filesystem::file_size(path + "-wal", error);
    if (bytes >= kSmallestPageBytes &&
        (bytes % kSmallestPageBytes == 0 || (!error && log_bytes > 0)))
      return absl::OkStatus();
    return CorruptFile(path, absl::StrCat("cut to ", bytes, " bytes"));
  }
  if (error != std::errc::no_such_file_or_directory)
    return CannotUseFile(path, error.message());
  if (std::filesystem::exists(path + "-wal", error)) {
    return ErrorStatus(
        absl::StatusCode::kDataLoss,
        Message("store_missing", "{path} is missing, but its log is there",
                Printable(path))
            .WithRemedy("restore it from a backup"));
  }
  return NoStoreAt(path);
}

absl::Status Create(const std::string& path) {
  const std::string temporary = path + ".new";
  std::error_code error;
  std::filesystem::remove(temporary, error);
  RETURN_IF_ERROR(WriteTables(temporary));
  // SQLite syncs the folder before the first commit to a new log.
  std::filesystem::rename(temporary, path, error);
  return error ? CannotUseFile(path, error.message()) : absl::OkStatus();
}

// SQLite would open a read-only file, and fail only at the first write.
absl::Status CheckWritable(const std::string& path) {
  if (eaccess(path.c_str(), W_OK) == 0 || errno == ENOENT)
    return absl::OkStatus();
  return FailedPrecondition(CannotWriteMessage(path));
}

// One transaction, so a crash leaves one format or the other.
absl::Status Upgrade(Database& database) {
  ASSIGN_OR_RETURN(const int64_t version,
                   database.ReadInteger("PRAGMA user_version"));
  if (version == kFormatVersion) return absl::OkStatus();
  return database.Transaction([&] {
    if (version == 1) RETURN_IF_ERROR(RunAll(database, kFormat1To2));
    if (version <= 2) RETURN_IF_ERROR(RunAll(database, kFormat2To3));
    return RunAll(database, kFormat3To4);
  });
}

}  // namespace

std::string StoreFileIn(const std::string& folder) {
  return std::filesystem::path(folder) / "studies.sqlite";
}

absl::StatusOr<Database> OpenCheckedStoreFile(const std::string& path) {
  RETURN_IF_ERROR(CheckPresent(path));
  ASSIGN_OR_RETURN(Database database, Database::Open(path));
  database.SetCheckpointOnClose(false);
  RETURN_IF_ERROR(CheckExisting(database));
  database.SetCheckpointOnClose(true);
  return database;
}

absl::StatusOr<Database> OpenStoreForWriting(const std::string& folder) {
  const std::string path = StoreFileIn(folder);
  RETURN_IF_ERROR(CheckWritable(folder));
  for (const char* suffix : kStoreFileSuffixes)
    RETURN_IF_ERROR(CheckWritable(path + suffix));
  // A large change needs temporary files, and only this folder is surely ours.
  Database::KeepTemporaryFilesIn(folder);
  if (absl::IsNotFound(CheckPresent(path))) RETURN_IF_ERROR(Create(path));
  ASSIGN_OR_RETURN(Database database, OpenCheckedStoreFile(path));
  RETURN_IF_ERROR(database.Run("PRAGMA journal_mode = WAL"));
  // FULL syncs the log at each commit; NORMAL could lose the last ones to a
  // power cut.
  RETURN_IF_ERROR(database.Run("PRAGMA synchronous = FULL"));
  RETURN_IF_ERROR(database.Run("PRAGMA foreign_keys = ON"));
  RETURN_IF_ERROR(database.Run("PRAGMA secure_delete = FAST"));
  RETURN_IF_ERROR(database.Run("PRAGMA journal_size_limit = 67108864"));
  RETURN_IF_ERROR(Upgrade(database));
  return database;
}

}  // namespace stablemate
