// The Store that keeps studies in one SQLite file, in the format that
// docs/storage.md describes.
//
// A write reports success only after it is synced to disk, so it then survives
// a crash or a power cut. The study's strand is suspended meanwhile, and no
// thread of the pool waits.

#ifndef SERVICE_STORE_SQLITE_STORE_H_
#define SERVICE_STORE_SQLITE_STORE_H_

#include <memory>

#include "absl/status/statusor.h"
#include "service/store/folder_lock.h"
#include "service/store/store.h"

namespace stablemate {

// Opens the store in the locked folder. Creates it if it is not there, and
// upgrades an older format. FailedPrecondition for a newer format, another
// program's database or a file that cannot be written. DataLoss for a corrupt
// file.
absl::StatusOr<std::unique_ptr<Store>> OpenSqliteStore(FolderLock lock);

}  // namespace stablemate

#endif  // SERVICE_STORE_SQLITE_STORE_H_
