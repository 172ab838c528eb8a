#include "service/store/schema.h"

#include <array>
#include <filesystem>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "engine/quote.h"
#include "engine/status_macros.h"

namespace stablemate {
namespace {

constexpr int64_t kApplicationId = 0x53744D74;  // "StMt"
constexpr int64_t kFormatVersion = 1;
constexpr uintmax_t kSmallestPageBytes = 512;

// The large values have tables of their own, because SQLite rewrites a whole
// row to change one column.
constexpr std::array kVersion1 = {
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

absl::Status CheckExisting(Database& database) {
  const std::string where = Printable(database.path());
  ASSIGN_OR_RETURN(const int64_t application,
                   database.ReadInteger("PRAGMA application_id"));
  ASSIGN_OR_RETURN(const int64_t version,
                   database.ReadInteger("PRAGMA user_version"));
  if (application != kApplicationId || version < 1) {
    return absl::FailedPreconditionError(
        absl::StrCat(where, " is not a Stablemate store"));
  }
  if (version > kFormatVersion) {
    return absl::FailedPreconditionError(
        absl::StrCat(where, " has the newer format ", version,
                     ", and this release reads up to ", kFormatVersion,
                     "; upgrade Stablemate"));
  }
  // quick_check would pass a damaged index, which hides the rows behind it.
  return database.Run(
      "PRAGMA integrity_check(1)", {}, [&where](const Database::Row& row) {
        if (row.Bytes(0) == "ok") return absl::OkStatus();
        return absl::DataLossError(absl::StrCat(where, " is corrupt (",
                                                Printable(row.Bytes(0)),
                                                "); restore it from a backup"));
      });
}

absl::Status WriteTables(const std::string& path) {
  ASSIGN_OR_RETURN(Database database, Database::Open(path));
  return database.Transaction([&database] {
    for (const char* statement : kVersion1)
      RETURN_IF_ERROR(database.Run(statement));
    return absl::OkStatus();
  });
}

// A store gets its name only once it is whole, so an empty file under that name
// is always damage. SQLite would start afresh in it, and delete its log.
absl::Status CreateIfAbsent(const std::string& path) {
  const std::string where = Printable(path);
  std::error_code error;
  const uintmax_t bytes = std::filesystem::file_size(path, error);
  if (!error) {
    if (bytes >= kSmallestPageBytes) return absl::OkStatus();
    return absl::DataLossError(
        absl::StrCat(where, " is corrupt (cut to ", bytes,
                     " bytes); restore it from a backup"));
  }
  if (error == std::errc::no_such_file_or_directory) {
    if (std::filesystem::exists(path + "-wal", error)) {
      return absl::DataLossError(absl::StrCat(
          where,
          " is missing, but its log is there; restore it from a backup"));
    }
    const std::string draft = path + ".new";
    std::filesystem::remove(draft, error);
    RETURN_IF_ERROR(WriteTables(draft));
    // SQLite syncs the folder before the first commit to a new log.
    std::filesystem::rename(draft, path, error);
  }
  if (!error) return absl::OkStatus();
  return absl::UnavailableError(
      absl::StrCat("cannot use ", where, ": ", error.message()));
}

}  // namespace

absl::StatusOr<Database> OpenStoreFile(const std::string& path) {
  RETURN_IF_ERROR(CreateIfAbsent(path));
  ASSIGN_OR_RETURN(Database database, Database::Open(path));
  database.SetCheckpointOnClose(false);
  RETURN_IF_ERROR(CheckExisting(database));
  database.SetCheckpointOnClose(true);
  RETURN_IF_ERROR(database.Run("PRAGMA journal_mode = WAL"));
  // FULL syncs the log at each commit; NORMAL could lose the last ones to a
  // power cut.
  RETURN_IF_ERROR(database.Run("PRAGMA synchronous = FULL"));
  RETURN_IF_ERROR(database.Run("PRAGMA foreign_keys = ON"));
  RETURN_IF_ERROR(database.Run("PRAGMA secure_delete = FAST"));
  RETURN_IF_ERROR(database.Run("PRAGMA journal_size_limit = 67108864"));
  return database;
}

}  // namespace stablemate
