// A FolderLock keeps a second server out of a data folder. The kernel releases
// the lock when the process ends, even after a crash.

#ifndef SERVICE_STORE_FOLDER_LOCK_H_
#define SERVICE_STORE_FOLDER_LOCK_H_

#include <filesystem>
#include <utility>

#include "absl/status/statusor.h"

namespace stablemate {

class FolderLock {
 public:
  // Locks the folder. If the folder does not exist, creates it so that only its
  // owner can use it. FailedPrecondition if that fails, or if another server
  // holds the lock.
  static absl::StatusOr<FolderLock> Take(const std::filesystem::path& folder);

  FolderLock(FolderLock&& other) noexcept
      : folder_(std::move(other.folder_)),
        descriptor_(std::exchange(other.descriptor_, -1)) {}
  FolderLock& operator=(FolderLock&&) = delete;
  ~FolderLock();

  const std::filesystem::path& folder() const { return folder_; }

 private:
  FolderLock(std::filesystem::path folder, int descriptor)
      : folder_(std::move(folder)), descriptor_(descriptor) {}

  std::filesystem::path folder_;
  int descriptor_;
};

}  // namespace stablemate

#endif  // SERVICE_STORE_FOLDER_LOCK_H_
