// The store's tables and its format version; see docs/storage.md.

#ifndef SERVICE_STORE_SCHEMA_H_
#define SERVICE_STORE_SCHEMA_H_

#include "absl/status/status.h"
#include "service/store/database.h"

namespace stablemate {

// Readies the connection for writing, and creates the tables in an empty file.
// Changes nothing in a file that it refuses: FailedPrecondition for a newer
// format or another program's database, DataLoss for a corrupt one.
absl::Status PrepareSchema(Database& database);

}  // namespace stablemate

#endif  // SERVICE_STORE_SCHEMA_H_
