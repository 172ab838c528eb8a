// Creates, checks and upgrades the SQLite file of a store. docs/storage.md
// describes its tables and its format numbers.

#ifndef SERVICE_STORE_SCHEMA_H_
#define SERVICE_STORE_SCHEMA_H_

#include <array>
#include <string>

#include "absl/status/statusor.h"
#include "service/store/database.h"

namespace stablemate {

// The suffixes of the store's file and of the files that SQLite keeps beside
// it.
inline constexpr std::array kStoreFileSuffixes = {"", "-wal", "-shm",
                                                  "-journal"};

std::string StoreFileIn(const std::string& folder);

// Opens a store of any format that this release reads. NotFound if there is no
// file, FailedPrecondition for a newer format or another program's database,
// and DataLoss for a corrupt file. A file that is refused is not changed.
absl::StatusOr<Database> OpenCheckedStoreFile(const std::string& path);

// Like OpenCheckedStoreFile, but for a server: creates the store if it does not
// exist, and upgrades it to the current format. FailedPrecondition if the
// folder or a file cannot be written.
absl::StatusOr<Database> OpenStoreForWriting(const std::string& folder);

}  // namespace stablemate

#endif  // SERVICE_STORE_SCHEMA_H_
