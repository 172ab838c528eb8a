// The errors about a store's files that several parts of this folder report.

#ifndef SERVICE_STORE_FILE_ERRORS_H_
#define SERVICE_STORE_FILE_ERRORS_H_

#include <cerrno>
#include <string>
#include <system_error>

#include "absl/status/status.h"
#include "engine/base/message.h"
#include "engine/base/quote.h"

namespace stablemate {

// Unavailable: the system or SQLite failed on the file at `path`.
inline absl::Status CannotUseFile(const std::string& path,
                                  const std::string& cause) {
  return ErrorStatus(absl::StatusCode::kUnavailable,
                     Message("cannot_use_file", "cannot use {path}: {cause}",
                             Printable(path), cause));
}

// The message for a file or a folder that cannot be written. Call it while
// errno holds the cause.
inline Message CannotWriteMessage(const std::string& path) {
  const std::string cause = std::generic_category().message(errno);
  return {"cannot_write_file", "cannot write {path}: {cause}", Printable(path),
          cause};
}

// DataLoss: the file at `path` is damaged, in the way that `cause` says.
inline absl::Status CorruptFile(const std::string& path,
                                const std::string& cause) {
  return ErrorStatus(absl::StatusCode::kDataLoss,
                     Message("store_corrupt", "{path} is corrupt ({cause})",
                             Printable(path), cause)
                         .WithRemedy("restore it from a backup"));
}

// NotFound: there is no file at `path`.
inline absl::Status NoStoreAt(const std::string& path) {
  return ErrorStatus(
      absl::StatusCode::kNotFound,
      Message("no_store", "there is no store at {path}", Printable(path)));
}

}  // namespace stablemate

#endif  // SERVICE_STORE_FILE_ERRORS_H_
