#include <iostream>
#include <string>

#include "absl/strings/str_cat.h"
#include "engine/base/quote.h"
#include "service/store/backup.h"
#include "tools/cli/commands.h"
#include "tools/cli/data_dir.h"
#include "tools/cli/messages.h"

namespace stablemate {
namespace {

std::string Studies(int64_t count) {
  return absl::StrCat(count, count == 1 ? " study" : " studies");
}

struct BackupCommand {
  absl::StatusOr<ExitCode> Run() const {
    ASSIGN_OR_RETURN(const std::string folder, DataDirOrDefault(data_dir));
    if (file == "-")
      return Invalid("a backup needs a file, not standard output");
    ASSIGN_OR_RETURN(const int64_t studies, BackUp(folder, file));
    std::cout << "Saved " << Studies(studies) << " in " << Printable(file)
              << ".\n";
    return ExitCode::kDone;
  }

  std::string file;
  std::string data_dir;
};

struct RestoreCommand {
  absl::StatusOr<ExitCode> Run() const {
    ASSIGN_OR_RETURN(const std::string folder, DataDirOrDefault(data_dir));
    const absl::StatusOr<Restored> result = Restore(file, folder, replace);
    if (absl::IsDataLoss(result.status())) {
      // The store's own remedy, to restore a backup, does not help here.
      Message damage = MessageOf(result.status());
      damage.remedies.clear();
      return ErrorStatus(
          absl::StatusCode::kDataLoss,
          damage.WithSuffix(
              Phrase("; it is not a whole file from `stablemate backup`")));
    }
    ASSIGN_OR_RETURN(const Restored restored, result);
    if (restored.studies == 0)
      Warn(file +
           " has no study; a plain copy of a running server's store lacks its "
           "newest part");
    std::cout << "Restored " << Studies(restored.studies) << " to "
              << Printable(folder) << ".\n";
    if (!restored.replaced.empty()) {
      std::cout << "The store that was there is now in "
                << Printable(restored.replaced) << ".\n";
    }
    return ExitCode::kDone;
  }

  std::string file;
  std::string data_dir;
  bool replace = false;
};

}  // namespace

void AddBackupCommands(const Command& parent) {
  const Command backup = parent.AddCommand(
      "backup", "Copy a server's store to one file, even while it runs");
  auto& saving = backup.RunWith<BackupCommand>();
  backup.AddFlag("file", "FILE", saving.file, "The new file").Required();
  AddDataDirFlag(backup, saving.data_dir);

  const Command restore = parent.AddCommand(
      "restore", "Check a backup, and make it a stopped server's store");
  auto& restoring = restore.RunWith<RestoreCommand>();
  restore.AddFlag("file", "FILE", restoring.file, "The backup").Required();
  AddDataDirFlag(restore, restoring.data_dir);
  restore.AddSwitch("--replace", restoring.replace,
                    "Move a store that is there into a subfolder");
}

}  // namespace stablemate
