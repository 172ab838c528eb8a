#include "tests/support/power_cut.h"

#include <sqlite3.h>

#include <filesystem>
#include <mutex>
#include <random>
#include <utility>

namespace stablemate {
namespace {

struct Write {
  int64_t offset;
  std::string bytes;
  bool truncates = false;

  void ApplyTo(std::string& file) const {
    if (truncates || file.size() < offset + bytes.size())
      file.resize(offset + bytes.size());
    file.replace(offset, bytes.size(), bytes);
  }
};

struct File {
  std::string synced;
  std::vector<Write> unsynced;
};

struct Disk {
  DiskImage Image(double chance_to_survive) {
    DiskImage image;
    for (const auto& [name, file] : files) {
      std::string& bytes = image[name] = file.synced;
      for (const Write& write : file.unsynced) {
        if (std::bernoulli_distribution(chance_to_survive)(random))
          write.ApplyTo(bytes);
      }
    }
    return image;
  }

  // Null for a file that is not followed.
  File* BeforeChange(sqlite3_file* handle) {
    if (!names.contains(handle)) return nullptr;
    if (recording) images.insert(images.end(), {Image(0.5), Image(1)});
    return &files[names[handle]];
  }

  std::mutex mutex;
  std::string folder;
  sqlite3_vfs* real = nullptr;
  sqlite3_vfs vfs{};
  // The real VFS has several tables of methods, which differ only in locking.
  std::map<const sqlite3_io_methods*, sqlite3_io_methods> tables;
  sqlite3_io_methods real_io{};
  std::map<std::string, File> files;
  std::map<sqlite3_file*, std::string> names;
  bool recording = false;
  std::vector<DiskImage> images;
  std::mt19937 random;
};

Disk* disk = nullptr;

int WriteFile(sqlite3_file* handle, const void* data, int size,
              sqlite3_int64 offset) {
  const std::lock_guard lock(disk->mutex);
  if (File* file = disk->BeforeChange(handle))
    file->unsynced.push_back(
        {offset, std::string(static_cast<const char*>(data), size)});
  return disk->real_io.xWrite(handle, data, size, offset);
}

int Truncate(sqlite3_file* handle, sqlite3_int64 size) {
  const std::lock_guard lock(disk->mutex);
  if (File* file = disk->BeforeChange(handle))
    file->unsynced.push_back({size, "", true});
  return disk->real_io.xTruncate(handle, size);
}

// The real files need no sync, since only the images are read after a cut.
int Sync(sqlite3_file* handle, int /*flags*/) {
  const std::lock_guard lock(disk->mutex);
  if (File* file = disk->BeforeChange(handle)) {
    for (const Write& write : std::exchange(file->unsynced, {}))
      write.ApplyTo(file->synced);
  }
  return SQLITE_OK;
}

// The name of a file that is followed, or else empty. A new store's draft is
// not.
std::string NameOf(const char* path) {
  const std::filesystem::path whole = path == nullptr ? "" : path;
  const std::string name = whole.filename();
  return whole.parent_path() == disk->folder &&
                 name.find(".new") == std::string::npos
             ? name
             : "";
}

int Open(sqlite3_vfs* /*vfs*/, const char* path, sqlite3_file* handle,
         int flags, int* out) {
  const int code = disk->real->xOpen(disk->real, path, handle, flags, out);
  if (code != SQLITE_OK) return code;
  const std::lock_guard lock(disk->mutex);
  if (disk->tables.empty()) disk->real_io = *handle->pMethods;
  const auto [table, is_new] =
      disk->tables.try_emplace(handle->pMethods, *handle->pMethods);
  if (is_new) {
    table->second.xWrite = WriteFile;
    table->second.xTruncate = Truncate;
    table->second.xSync = Sync;
  }
  handle->pMethods = &table->second;
  disk->names.erase(handle);
  if (const std::string name = NameOf(path); !name.empty()) {
    disk->names[handle] = name;
    // Closing any other descriptor of a database would drop SQLite's locks on
    // it, but it holds none before its first open.
    if (!disk->files.contains(name)) disk->files[name].synced = ReadFile(path);
  }
  return code;
}

int Delete(sqlite3_vfs* /*vfs*/, const char* path, int sync_folder) {
  const std::lock_guard lock(disk->mutex);
  disk->files.erase(NameOf(path));
  return disk->real->xDelete(disk->real, path, sync_folder);
}

}  // namespace

void WriteImage(const DiskImage& image, const TempFolder& folder) {
  for (const auto& [name, bytes] : image) folder.Write(name, bytes);
}

PowerCut::PowerCut(const std::string& folder) {
  disk = new Disk{.folder = std::filesystem::canonical(folder),
                  .real = sqlite3_vfs_find(nullptr)};
  disk->vfs = *disk->real;
  disk->vfs.zName = "power-cut";
  disk->vfs.xOpen = Open;
  disk->vfs.xDelete = Delete;
  sqlite3_vfs_register(&disk->vfs, /*makeDflt=*/1);
}

PowerCut::~PowerCut() {
  sqlite3_vfs_unregister(&disk->vfs);
  sqlite3_vfs_register(disk->real, /*makeDflt=*/1);
  delete std::exchange(disk, nullptr);
}

DiskImage PowerCut::Now() const {
  const std::lock_guard lock(disk->mutex);
  return disk->Image(0);
}

void PowerCut::Record() {
  const std::lock_guard lock(disk->mutex);
  disk->recording = true;
}

std::vector<DiskImage> PowerCut::StopRecording() {
  const std::lock_guard lock(disk->mutex);
  disk->recording = false;
  return std::exchange(disk->images, {});
}

}  // namespace stablemate
