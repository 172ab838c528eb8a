#include "service/store/backup.h"

#include <fcntl.h>
#include <google/protobuf/empty.pb.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <functional>
#include <system_error>

#include "absl/cleanup/cleanup.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "service/store/blob.h"
#include "service/store/file_errors.h"
#include "service/store/folder_lock.h"
#include "service/store/schema.h"

namespace stablemate {
namespace {

namespace fs = std::filesystem;

absl::Status CannotWrite(const std::string& path) {
  return ErrorStatus(absl::StatusCode::kUnavailable, CannotWriteMessage(path));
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
// that copy, and renames it to `target`.
absl::StatusOr<int64_t> Copy(
    const std::string& source, const std::string& target,
    const std::function<absl::Status(const std::string&)>& prepare) {
  std::string temporary = target + ".partial-XXXXXX";
  const int descriptor = mkstemp(temporary.data());
  if (descriptor < 0) return CannotWrite(target);
  close(descriptor);
  const absl::Cleanup remover = [&temporary] { unlink(temporary.c_str()); };
  {
    ASSIGN_OR_RETURN(Database store, OpenCheckedStoreFile(source));
    RETURN_IF_ERROR(CheckValues(store));
    RETURN_IF_ERROR(store.CopyTo(temporary));
  }
  int64_t studies = 0;
  {
    ASSIGN_OR_RETURN(Database copy, Database::Open(temporary));
    ASSIGN_OR_RETURN(studies, copy.ReadInteger("SELECT count(*) FROM studies"));
  }
  RETURN_IF_ERROR(Sync(temporary));
  RETURN_IF_ERROR(prepare(temporary));
  RETURN_IF_ERROR(Rename(temporary, target));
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
  const auto name_is_free = [&file](const std::string& /*temporary*/) {
    if (!Exists(file)) return absl::OkStatus();
    return AlreadyExists(
        Message("backup_exists", "{path} exists", Printable(file))
            .WithRemedy("give the backup a new file's name"));
  };
  RETURN_IF_ERROR(name_is_free(""));
  return Copy(StoreFileIn(folder), file, name_is_free);
}

absl::StatusOr<Restored> Restore(const std::string& file,
                                 const std::string& folder, bool replace) {
  if (!Exists(file)) return NoStoreAt(file);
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
    return AlreadyExists(
        Message("store_exists", "{path} has a store", Printable(folder))
            .WithRemedy("pass {option} to set it aside", Option{"replace"}));
  }
  Restored restored;
  const auto make_way = [&](const std::string& temporary) {
    RETURN_IF_ERROR(GiveToOwnerOf(folder, temporary));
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
