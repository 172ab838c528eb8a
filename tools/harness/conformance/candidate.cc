#include "tools/harness/conformance/candidate.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/base/status_macros.h"

namespace stablemate::conformance {
namespace {

constexpr off_t kOutputKept = 4096;

std::vector<std::string> EnvironmentWith(const Placeholders& values) {
  const std::vector<std::string> own = {"STABLEMATE_SERVER=" + values.server,
                                        "STABLEMATE_STUDY=" + values.study,
                                        "STABLEMATE_REPLAY=" + values.replay};
  std::vector<std::string> all = own;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string name(*entry, std::strcspn(*entry, "="));
    if (std::ranges::none_of(own, [&](const std::string& setting) {
          return setting.starts_with(name + "=");
        }))
      all.emplace_back(*entry);
  }
  return all;
}

std::vector<char*> Pointers(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(),
                         [](std::string& word) { return word.data(); });
  return pointers;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Candidate>> Candidate::Start(
    std::vector<std::string> command, const Placeholders& values) {
  for (std::string& word : command) {
    word = absl::StrReplaceAll(word, {{"{server}", values.server},
                                      {"{study}", values.study},
                                      {"{replay}", values.replay}});
  }
  std::vector<std::string> environment = EnvironmentWith(values);
  std::unique_ptr<Candidate> child(new Candidate());
  child->output_ = memfd_create("output", MFD_CLOEXEC);

  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_adddup2(&files, child->output_, stream);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY,
                                   0);
  // With default attributes, these give a new group and no blocked signal.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
  pid_t pid = 0;
  const int error =
      posix_spawnp(&pid, command.front().c_str(), &files, &attributes,
                   Pointers(command).data(), Pointers(environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) {
    return Invalid(
        Message("cannot_run_command", "cannot run {command}: {cause}",
                Name{command.front()}, std::generic_category().message(error)));
  }
  child->pid_ = pid;
  return child;
}

Candidate::~Candidate() {
  close(output_);
  if (pid_ == 0) return;
  kill(-pid_, SIGKILL);
  kill(pid_, SIGKILL);  // In case it left the group.
  waitpid(pid_, nullptr, 0);
}

std::optional<Exit> Candidate::Poll() const {
  siginfo_t info{};
  // Left unreaped, so that no other group can take its id before the kill.
  waitid(P_PID, pid_, &info, WEXITED | WNOHANG | WNOWAIT);
  if (info.si_pid == 0) return std::nullopt;
  if (info.si_code != CLD_EXITED)
    return Exit{.how = absl::StrCat("died (", strsignal(info.si_status), ")")};
  return Exit{.clean = info.si_status == 0,
              .how = absl::StrCat("exited with code ", info.si_status)};
}

std::string Candidate::Output() const {
  struct stat file {};
  fstat(output_, &file);
  std::string text(kOutputKept, '\0');
  const ssize_t size = pread(output_, text.data(), text.size(),
                             std::max<off_t>(0, file.st_size - kOutputKept));
  text.resize(std::max<ssize_t>(0, size));
  return text;
}

}  // namespace stablemate::conformance
