// The store's tables and its format version; see docs/storage.md.

#ifndef SERVICE_STORE_SCHEMA_H_
#define SERVICE_STORE_SCHEMA_H_

#include <string>

#include "absl/status/statusor.h"
#include "service/store/database.h"

namespace stablemate {

// Opens the store's file for writing, and creates it if it is not there.
// Changes nothing in a file that it refuses: FailedPrecondition for a newer
// format or another program's database, DataLoss for a corrupt one.
absl::StatusOr<Database> OpenStoreFile(const std::string& path);

}  // namespace stablemate

#endif  // SERVICE_STORE_SCHEMA_H_
