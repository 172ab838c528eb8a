// The store's tables and its format version; see docs/storage.md.

#ifndef SERVICE_STORE_SCHEMA_H_
#define SERVICE_STORE_SCHEMA_H_

#include <array>
#include <string>

#include "absl/status/statusor.h"
#include "service/store/database.h"

namespace stablemate {

// The store's file, and those that SQLite keeps beside it.
inline constexpr std::array kStoreFileSuffixes = {"", "-wal", "-shm",
                                                  "-journal"};

std::string StoreFileIn(const std::string& folder);

// Opens a store of any format that this release reads. Changes nothing in a
// file that it refuses: NotFound if there is none, FailedPrecondition for a
// newer format or another program's database, DataLoss for a corrupt one.
absl::StatusOr<Database> OpenCheckedStoreFile(const std::string& path);

// The same for a server, which creates the store if it is not there, and raises
// it to the current format. FailedPrecondition if it could not write there.
absl::StatusOr<Database> OpenStoreForWriting(const std::string& folder);

}  // namespace stablemate

#endif  // SERVICE_STORE_SCHEMA_H_
