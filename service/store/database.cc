#include "service/store/database.h"

#include <sqlite3.h>

#include <cerrno>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "service/store/file_errors.h"

namespace stablemate {
namespace {

int Bind(sqlite3_stmt* statement, int index, const Database::Value& value) {
  if (const auto* integer = std::get_if<int64_t>(&value))
    return sqlite3_bind_int64(statement, index, *integer);
  if (const auto* text = std::get_if<std::string_view>(&value)) {
    return sqlite3_bind_text64(statement, index, text->data(), text->size(),
                               SQLITE_STATIC, SQLITE_UTF8);
  }
  const std::string_view bytes = std::get<Database::Blob>(value).bytes;
  return sqlite3_bind_blob64(statement, index, bytes.data(), bytes.size(),
                             SQLITE_STATIC);
}

absl::Status DiskFull(const std::string& path) {
  return ResourceExhausted(Message("disk_full",
                                   "the disk is full: cannot write {path}",
                                   Printable(path))
                               .WithRemedy("free some space and try again"));
}

// SQLite would read a path that starts with "file:" as a URI.
std::string PlainPath(const std::string& path) {
  return path.starts_with('/') ? path : "./" + path;
}

}  // namespace

int64_t Database::Row::Integer(int column) const {
  return sqlite3_column_int64(statement_, column);
}

std::string_view Database::Row::Bytes(int column) const {
  const auto* data =
      static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return {data, static_cast<size_t>(sqlite3_column_bytes(statement_, column))};
}

void Database::Closer::operator()(sqlite3* connection) const {
  sqlite3_close_v2(connection);
}
void Database::Closer::operator()(sqlite3_stmt* statement) const {
  sqlite3_finalize(statement);
}

absl::StatusOr<Database> Database::Open(const std::string& path) {
  Database database;
  database.path_ = path;
  sqlite3* connection = nullptr;
  const int code = sqlite3_open_v2(
      PlainPath(path).c_str(), &connection,
      SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX,
      nullptr);
  database.connection_.reset(connection);
  if (code != SQLITE_OK) return database.Error(code);
  // Waits out a backup tool or a checkpoint.
  sqlite3_busy_timeout(connection, 10'000);
  return database;
}

void Database::KeepTemporaryFilesIn(const std::string& folder) {
  sqlite3_free(sqlite3_temp_directory);
  sqlite3_temp_directory = sqlite3_mprintf("%s", folder.c_str());
}

absl::Status Database::CopyTo(const std::string& path) {
  const absl::Status status = Run("VACUUM INTO ?", {PlainPath(path)});
  return absl::IsResourceExhausted(status) ? DiskFull(path) : status;
}

void Database::SetCheckpointOnClose(bool checkpoint) {
  sqlite3_db_config(connection_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE,
                    checkpoint ? 0 : 1, nullptr);
}

absl::Status Database::Error(int code) const {
  const int system_error = errno;
  const int primary = code & 0xFF;
  const bool out_of_space =
      system_error == ENOSPC || system_error == EDQUOT || system_error == EFBIG;
  if (primary == SQLITE_FULL || (primary == SQLITE_IOERR && out_of_space))
    return DiskFull(path_);
  if (primary == SQLITE_CORRUPT || primary == SQLITE_NOTADB)
    return CorruptFile(path_, sqlite3_errstr(code));
  std::string cause = sqlite3_errmsg(connection_.get());
  if (const int number = sqlite3_system_errno(connection_.get());
      number != 0 && (primary == SQLITE_IOERR || primary == SQLITE_CANTOPEN))
    absl::StrAppend(&cause, " (", std::generic_category().message(number), ")");
  return CannotUseFile(path_, cause);
}

absl::Status Database::Run(const char* sql, std::initializer_list<Value> values,
                           const RowVisitor& visit) {
  errno = 0;
  auto& statement = statements_[sql];
  if (statement == nullptr) {
    sqlite3_stmt* prepared = nullptr;
    if (const int code =
            sqlite3_prepare_v2(connection_.get(), sql, -1, &prepared, nullptr);
        code != SQLITE_OK)
      return Error(code);
    statement.reset(prepared);
  }
  int code = SQLITE_OK;
  int index = 0;
  for (const Value& value : values) {
    if (code == SQLITE_OK) code = Bind(statement.get(), ++index, value);
  }
  absl::Status status;
  while (status.ok() && (code == SQLITE_OK || code == SQLITE_ROW)) {
    code = sqlite3_step(statement.get());
    if (code == SQLITE_ROW && visit) status = visit(Row(statement.get()));
  }
  if (status.ok() && code != SQLITE_DONE) status = Error(code);
  sqlite3_reset(statement.get());
  sqlite3_clear_bindings(statement.get());
  return status;
}

absl::StatusOr<int64_t> Database::ReadInteger(const char* sql) {
  int64_t value = 0;
  RETURN_IF_ERROR(Run(sql, {}, [&value](const Row& row) {
    value = row.Integer(0);
    return absl::OkStatus();
  }));
  return value;
}

absl::Status Database::Transaction(const std::function<absl::Status()>& body) {
  RETURN_IF_ERROR(Run("BEGIN IMMEDIATE"));
  absl::Status status = body();
  if (status.ok()) status = Run("COMMIT");
  // Some errors roll back by themselves.
  if (!status.ok() && sqlite3_get_autocommit(connection_.get()) == 0)
    Run("ROLLBACK").IgnoreError();
  return status;
}

}  // namespace stablemate
