#include "tools/cli/oracle_child.h"

#include <spawn.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <system_error>
#include <type_traits>
#include <vector>

#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

// Copies values to or from a file as they lie in memory. Both ends are the same
// program, so they agree on the layout.
class Transfer {
 public:
  Transfer(std::FILE* file, bool writing) : file_(file), writing_(writing) {}

  bool Copy(pid_t& parent, Handoff& handoff) {
    auto& [address, local, tls, tls_roots, token, no_channel] =
        handoff.connection;
    auto& [players, arms, rows, has_arm_values] = handoff.table;
    return CopyAll(parent, address, local, tls, tls_roots, token, handoff.model,
                   players, arms, rows, has_arm_values);
  }

 private:
  template <typename... Values>
  bool CopyAll(Values&... values) {
    return (CopyOne(values) && ...);
  }

  template <typename T>
  bool CopyOne(T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      return (writing_ ? std::fwrite(&value, sizeof(T), 1, file_)
                       : std::fread(&value, sizeof(T), 1, file_)) == 1;
    } else {
      size_t size = value.size();
      if (!CopyOne(size) || size > size_t{1} << 31) return false;
      value.resize(size);
      return std::ranges::all_of(
          value, [this](auto& item) { return this->CopyOne(item); });
    }
  }

  std::FILE* file_;
  bool writing_;
};

absl::Status CannotStart(int error) {
  return Internal("cannot start the oracle process: ",
                  std::generic_category().message(error));
}

}  // namespace

absl::StatusOr<Handoff> ReceiveHandoff() {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  prctl(PR_SET_NAME, "stablemate");
  pid_t parent = 0;
  Handoff handoff;
  if (!Transfer(stdin, /*writing=*/false).Copy(parent, handoff) ||
      parent != getppid()) {
    return Internal(kHandoffFlag,
                    " needs a running `stablemate learn` as its parent");
  }
  std::fclose(stdin);
  return handoff;
}

absl::StatusOr<OracleChild> OracleChild::Start(Handoff handoff,
                                               const std::string& study_id) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(
      fdopen(memfd_create("handoff", MFD_CLOEXEC), "w+"), std::fclose);
  pid_t parent = getpid();
  if (file == nullptr ||
      !Transfer(file.get(), /*writing=*/true).Copy(parent, handoff) ||
      std::fflush(file.get()) != 0) {
    return CannotStart(errno);
  }
  std::rewind(file.get());

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, fileno(file.get()), STDIN_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  // With default attributes, this blocks no signal.
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

  std::array<std::string, 7> words = {
      "stablemate", "oracle", "--server",  handoff.connection.address,
      "--study",    study_id, kHandoffFlag};
  std::vector<char*> argv;
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  pid_t pid = 0;
  // This very program, even if a new build has replaced its file. But if it
  // runs under a loader of its own, that path is the loader's, and its launcher
  // is named.
  const char* launcher = std::getenv("STABLEMATE_LAUNCHER");
  const int error =
      posix_spawn(&pid, launcher != nullptr ? launcher : "/proc/self/exe",
                  &actions, &attributes, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  if (error != 0) return CannotStart(error);
  return OracleChild(pid);
}

OracleChild::~OracleChild() {
  if (pid_ == 0) return;
  kill(pid_, SIGKILL);
  waitpid(pid_, nullptr, 0);
}

std::optional<absl::Status> OracleChild::Poll() {
  int ending = 0;
  if (waitpid(pid_, &ending, WNOHANG) == 0) return std::nullopt;
  pid_ = 0;
  if (WIFSIGNALED(ending))
    return Internal("the oracle process died: ", strsignal(WTERMSIG(ending)));
  if (WEXITSTATUS(ending) != 0)
    return Internal("the oracle process failed with exit code ",
                    WEXITSTATUS(ending));
  return absl::OkStatus();
}

}  // namespace stablemate
