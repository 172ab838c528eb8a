// A Database is one SQLite connection. Its errors are statuses that tell the
// user what to do. It is not thread-safe.
//
//   RETURN_IF_ERROR(db.Run("SELECT name FROM t WHERE id = ?", {id}, visit));
//
// Values are always bound to parameters, and never pasted into SQL.

#ifndef SERVICE_STORE_DATABASE_H_
#define SERVICE_STORE_DATABASE_H_

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <variant>

#include "absl/status/statusor.h"

struct sqlite3;
struct sqlite3_stmt;

namespace stablemate {

class Database {
 public:
  struct Blob {
    std::string_view bytes;
  };
  using Value = std::variant<int64_t, std::string_view, Blob>;

  class Row {
   public:
    explicit Row(sqlite3_stmt* statement) : statement_(statement) {}
    int64_t Integer(int column) const;
    // Text or a blob; valid until the visitor returns.
    std::string_view Bytes(int column) const;

   private:
    sqlite3_stmt* statement_;
  };
  using RowVisitor = std::function<absl::Status(const Row&)>;

  // Creates the file if it is not there.
  static absl::StatusOr<Database> Open(const std::string& path);

  // Sets the folder for the temporary files of all connections in the process.
  // Call it while no connection is in use.
  static void KeepTemporaryFilesIn(const std::string& folder);

  // Runs one statement. `sql` must be a literal: it is prepared once, by
  // address. ResourceExhausted for a full disk, DataLoss for a corrupt file,
  // and Unavailable for any other failure.
  absl::Status Run(const char* sql, std::initializer_list<Value> values = {},
                   const RowVisitor& visit = nullptr);

  // The first value of a statement that returns one integer.
  absl::StatusOr<int64_t> ReadInteger(const char* sql);

  // Runs `body` and commits, or rolls back if either fails.
  absl::Status Transaction(const std::function<absl::Status()>& body);

  // Writes one consistent state, without free pages, to the empty file `path`.
  absl::Status CopyTo(const std::string& path);

  // Sets whether closing the connection moves the write-ahead log into the main
  // file. By default it does.
  void SetCheckpointOnClose(bool checkpoint);

  const std::string& path() const { return path_; }

 private:
  struct Closer {
    void operator()(sqlite3* connection) const;
    void operator()(sqlite3_stmt* statement) const;
  };

  Database() = default;
  absl::Status Error(int code) const;

  std::string path_;
  std::unique_ptr<sqlite3, Closer> connection_;
  std::map<const char*, std::unique_ptr<sqlite3_stmt, Closer>> statements_;
};

}  // namespace stablemate

#endif  // SERVICE_STORE_DATABASE_H_
