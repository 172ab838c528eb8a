#include "service/store/folder_lock.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <string>
#include <system_error>

#include "engine/base/quote.h"
#include "engine/base/status_macros.h"

namespace stablemate {

absl::StatusOr<FolderLock> FolderLock::Take(
    const std::filesystem::path& folder) {
  const auto refuse = [&folder](const char* code, const std::string& cause) {
    return FailedPrecondition(
        Message(code, "cannot use the data folder {path}: {cause}",
                Printable(folder.string()), cause));
  };
  std::error_code error;
  if (std::filesystem::create_directories(folder, error)) {
    std::filesystem::permissions(folder, std::filesystem::perms::owner_all,
                                 error);
  }
  if (error) return refuse("cannot_use_folder", error.message());
  FolderLock lock(folder,
                  open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (lock.descriptor_ < 0 || flock(lock.descriptor_, LOCK_EX | LOCK_NB) != 0) {
    return errno == EWOULDBLOCK
               ? refuse("folder_in_use", "another server is using it")
               : refuse("cannot_use_folder",
                        std::generic_category().message(errno));
  }
  return lock;
}

FolderLock::~FolderLock() {
  if (descriptor_ >= 0) close(descriptor_);
}

}  // namespace stablemate
