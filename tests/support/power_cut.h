// A SQLite VFS that knows what a power cut would leave of each file: what was
// synced, and any of the writes since. While one exists, all of the process's
// databases go through it. It is thread-safe.

#ifndef TESTS_SUPPORT_POWER_CUT_H_
#define TESTS_SUPPORT_POWER_CUT_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "tests/support/temp_folder.h"

namespace stablemate {

// The store's files by name.
using DiskImage = std::map<std::string, std::string>;

void WriteImage(const DiskImage& image, const TempFolder& folder);

class PowerCut {
 public:
  // Follows the files in `folder`. At most one may exist at a time.
  explicit PowerCut(const std::string& folder);
  PowerCut(const PowerCut&) = delete;
  ~PowerCut();

  // What is left if every write since its file's last sync is lost.
  DiskImage Now() const;

  // From now on, keeps two images of the moment before each write and each
  // sync: one with a random half of the unsynced writes, and one with all of
  // them, as a kill leaves it.
  void Record();
  std::vector<DiskImage> StopRecording();
};

}  // namespace stablemate

#endif  // TESTS_SUPPORT_POWER_CUT_H_
