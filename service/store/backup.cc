#include "service/store/backup.h"

#include <fcntl.h>
#include <google/protobuf/empty.pb.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <functional>
#include <system_error>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "service/store/blob.h"
#include "service/store/folder_lock.h"
#include "service/store/schema.h"

namespace stablemate {
namespace {

namespace fs = std::filesystem;

absl::Status CannotWrite(const std::string& path) {
  const std::string cause = std::generic_category().message(errno);
  return Unavailable("cannot write ", Printable(path), ": ", cause);
}

bool Exists(const std::string& path) {
  struct stat facts {};
  return lstat(path.c_str(), &facts) == 0;
}

absl::Status Sync(const std::string& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return CannotWrite(path);
  const absl::Cleanup closer = [descriptor] { close(descriptor); };
  return fsync(descriptor) == 0 ? absl::OkStatus() : CannotWrite(path);
}

absl::Status Rename(const fs::path& from, const fs::path& to) {
  if (std::rename(from.c_str(), to.c_str()) != 0) return CannotWrite(to);
  return Sync(to.parent_path() / ".");
}

// SQLite's own check does not look inside a value.
absl::Status CheckValues(Database& store) {
  const auto check = [&store](const Database::Row& row) {
    google::protobuf::Empty any_message;
    for (std::string_view blobs = row.Bytes(1); !blobs.empty();) {
      const absl::Status status = FromFirstBlob(blobs, any_message);
      if (absl::IsDataLoss(status)) {
        return DataLoss(Printable(store.path()),
                        " is corrupt: a value of study ", Quote(row.Bytes(0)),
                        " is damaged");
      }
      RETURN_IF_ERROR(status);
    }
    return absl::OkStatus();
  };
  RETURN_IF_ERROR(
      store.Run("SELECT id, value FROM studies JOIN ("
                "SELECT key AS study, summary AS value FROM studies UNION ALL "
                "SELECT study, market FROM markets UNION ALL "
                "SELECT study, snapshot FROM snapshots UNION ALL "
                "SELECT study, report FROM reports) ON study = key",
                {}, check));
  ASSIGN_OR_RETURN(const int64_t format,
                   store.ReadInteger("PRAGMA user_version"));
  if (format == 1) return absl::OkStatus();
  if (format >= 3) {
    RETURN_IF_ERROR(
        store.Run("SELECT id, value FROM studies JOIN ("
                  "SELECT study, point AS value FROM progress UNION ALL "
                  "SELECT study, entry FROM participation) ON study = key",
                  {}, check));
  }
  return store.Run(
      "SELECT id, value FROM studies JOIN ("
      "SELECT key AS study, first_settings AS value FROM studies UNION ALL "
      "SELECT study, ending FROM batch_ends UNION ALL "
      "SELECT study, event FROM events UNION ALL "
      "SELECT study, change FROM events UNION ALL "
      "SELECT study, payload FROM events) ON study = key",
      {}, check);
}

// Copies the store at `source` beside `target`, runs `prepare` on the path of
// that draft, and renames it to `target`.
absl::StatusOr<int64_t> Copy(
    const std::string& source, const std::string& target,
    const std::function<absl::Status(const std::string&)>& prepare) {
  std::string draft = target + ".partial-XXXXXX";
  const int descriptor = mkstemp(draft.data());
  if (descriptor < 0) return CannotWrite(target);
  close(descriptor);
  const absl::Cleanup remover = [&draft] { unlink(draft.c_str()); };
  {
    ASSIGN_OR_RETURN(Database store, OpenCheckedStoreFile(source));
    RETURN_IF_ERROR(CheckValues(store));
    RETURN_IF_ERROR(store.CopyTo(draft));
  }
  int64_t studies = 0;
  {
    ASSIGN_OR_RETURN(Database copy, Database::Open(draft));
    ASSIGN_OR_RETURN(studies, copy.ReadInteger("SELECT count(*) FROM studies"));
  }
  RETURN_IF_ERROR(Sync(draft));
  RETURN_IF_ERROR(prepare(draft));
  RETURN_IF_ERROR(Rename(draft, target));
  return studies;
}

// Root restores for the service's user, who must be able to write the result.
absl::Status GiveToOwnerOf(const std::string& folder, const std::string& path) {
  struct stat facts {};
  if (geteuid() == 0 && (stat(folder.c_str(), &facts) != 0 ||
                         lchown(path.c_str(), facts.st_uid, facts.st_gid) != 0))
    return CannotWrite(path);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<int64_t> BackUp(const std::string& folder,
                               const std::string& file) {
  const auto name_is_free = [&file](const std::string& /*draft*/) {
    if (!Exists(file)) return absl::OkStatus();
    return absl::AlreadyExistsError(
        Printable(file) + " exists; give the backup a new file's name");
  };
  RETURN_IF_ERROR(name_is_free(""));
  return Copy(StoreFileIn(folder), file, name_is_free);
}

absl::StatusOr<Restored> Restore(const std::string& file,
                                 const std::string& folder, bool replace) {
  if (!Exists(file))
    return absl::NotFoundError("there is no store at " + Printable(file));
  ASSIGN_OR_RETURN(const FolderLock lock, FolderLock::Take(folder));
  // The store may be a link to another disk, where it should stay.
  std::error_code error;
  std::string store = StoreFileIn(folder);
  if (fs::is_symlink(store, error) && fs::exists(store, error))
    store = fs::canonical(store, error);
  const auto is_there = [&store](const char* suffix) {
    return Exists(store + suffix);
  };
  const bool has_store = std::ranges::any_of(kStoreFileSuffixes, is_there);
  if (has_store && !replace) {
    return absl::AlreadyExistsError(absl::StrCat(
        Printable(folder), " has a store; pass --replace to set it aside"));
  }
  Restored restored;
  const auto make_way = [&](const std::string& draft) {
    RETURN_IF_ERROR(GiveToOwnerOf(folder, draft));
    if (!has_store) return absl::OkStatus();
    std::string& aside = restored.replaced;
    aside = fs::path(store).parent_path() / "replaced-XXXXXX";
    if (mkdtemp(aside.data()) == nullptr) return CannotWrite(folder);
    for (const char* suffix : kStoreFileSuffixes) {
      if (is_there(suffix))
        RETURN_IF_ERROR(Rename(store + suffix, StoreFileIn(aside) + suffix));
    }
    return absl::OkStatus();
  };
  ASSIGN_OR_RETURN(restored.studies, Copy(file, store, make_way));
  return restored;
}

}  // namespace stablemate
