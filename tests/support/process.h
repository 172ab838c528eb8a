// A real process for a test to drive.
//
//   Process cat({"/bin/cat"}, {.input = "hello\n"});
//   EXPECT_EQ(cat.Wait().out, "hello\n");
//
// A wait that lasts kPatience fails the test and returns, so nothing hangs.

#ifndef TESTS_SUPPORT_PROCESS_H_
#define TESTS_SUPPORT_PROCESS_H_

#include <sys/types.h>

#include <chrono>
#include <functional>
#include <ostream>
#include <string>
#include <vector>

#include "tests/support/temp_folder.h"

namespace stablemate {

// Only a broken test waits this long, even on a busy machine.
inline constexpr std::chrono::seconds kPatience(30);

// Polls until `condition` holds. False if it did not within kPatience.
[[nodiscard]] bool Eventually(const std::function<bool()>& condition);

// False for a process that has ended, even if nobody has reaped it.
bool IsRunning(pid_t pid);

using Words = std::vector<std::string>;

inline Words operator+(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

struct ProcessOptions {
  // Standard input is a pipe with these bytes, at most 64 KiB.
  std::string input;
  // NAME=VALUE, besides PATH and a HOME and TMPDIR of the process's own.
  Words environment;
  // Standard output goes to this existing file, and is not collected.
  std::string output_file;
  // Standard error is a pseudo-terminal this wide, unless 0.
  int terminal_columns = 0;
};

struct Ending {
  int exit_code = -1;  // -1 if it did not exit by itself.
  int signal = 0;      // The signal that killed it, if any.
  std::string out;
  std::string err;
};

std::ostream& operator<<(std::ostream& stream, const Ending& ending);

// Leads a process group, as a shell's job does. Not thread-safe. It is killed
// if the thread that made it ends, so a test that crashes leaves nothing.
class Process {
 public:
  // `command` starts with the program's path.
  explicit Process(Words command, const ProcessOptions& options = {});
  Process(const Process&) = delete;
  // Kills the group and reaps the process. Until then its id cannot be reused.
  ~Process();

  pid_t pid() const { return pid_; }
  // Its HOME and TMPDIR.
  const TempFolder& home() const { return home_; }
  std::vector<pid_t> Children() const;

  void Signal(int signal) const;
  // As a terminal does for Ctrl-C.
  void SignalGroup(int signal) const;

  // What it has written so far.
  std::string out() const;
  std::string err();

  // Waits for a whole line of standard output that starts with `prefix`, and
  // returns the rest of that line.
  std::string WaitForLine(const std::string& prefix);
  // Waits until standard error holds `text`.
  void WaitForError(const std::string& text);
  Ending Wait();

 private:
  bool WaitWhileRunning(const std::function<bool()>& condition);

  TempFolder home_;
  // Output goes to files, which never fill up while the test is busy elsewhere.
  TempFolder output_;
  int terminal_ = -1;
  std::string terminal_text_;
  pid_t pid_ = -1;
};

}  // namespace stablemate

#endif  // TESTS_SUPPORT_PROCESS_H_
