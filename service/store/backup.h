// Backs up a data folder's store to one file, and restores it from such a file.
//
// Both functions check every page and every stored value of what they copy. The
// copy gets its name only when it is complete and synced to disk.

#ifndef SERVICE_STORE_BACKUP_H_
#define SERVICE_STORE_BACKUP_H_

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"

namespace stablemate {

// Returns the number of studies that were copied. A server may be running
// meanwhile. NotFound if `folder` has no store, and AlreadyExists if `file`
// exists.
absl::StatusOr<int64_t> BackUp(const std::string& folder,
                               const std::string& file);

struct Restored {
  int64_t studies = 0;
  // The data folder that now holds the store that was replaced, if any.
  std::string replaced;
};

// FailedPrecondition if a server is using `folder`. If the folder has a store,
// `replace` moves that store to a subfolder, and without `replace` the error is
// AlreadyExists.
absl::StatusOr<Restored> Restore(const std::string& file,
                                 const std::string& folder, bool replace);

}  // namespace stablemate

#endif  // SERVICE_STORE_BACKUP_H_
