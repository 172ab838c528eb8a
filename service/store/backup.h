// Copies a data folder's store to one file, and back.
//
// Both check every page and stored value of what they copy, and return how many
// studies it holds. The copy gets its name only once it is whole and on disk.

#ifndef SERVICE_STORE_BACKUP_H_
#define SERVICE_STORE_BACKUP_H_

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"

namespace stablemate {

// Safe beside a running server. NotFound if `folder` has no store, and
// AlreadyExists if there is a `file`.
absl::StatusOr<int64_t> BackUp(const std::string& folder,
                               const std::string& file);

struct Restored {
  int64_t studies = 0;
  // The data folder that now holds the store that was replaced, if any.
  std::string replaced;
};

// FailedPrecondition if a server is using `folder`. AlreadyExists if it has a
// store, unless `replace`.
absl::StatusOr<Restored> Restore(const std::string& file,
                                 const std::string& folder, bool replace);

}  // namespace stablemate

#endif  // SERVICE_STORE_BACKUP_H_
