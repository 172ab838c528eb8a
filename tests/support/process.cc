#include "tests/support/process.h"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <pty.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <system_error>
#include <thread>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"

namespace stablemate {
namespace {

// A test cannot go on without its process.
int Require(int64_t result, const char* call) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), call);
  return static_cast<int>(result);
}

struct ProcessState {
  char letter = 'X';  // As in proc(5), where X is dead.
  pid_t parent = 0;
};

ProcessState StateOf(pid_t pid) {
  std::ifstream file("/proc/" + std::to_string(pid) + "/stat");
  ProcessState state;
  if (std::string line; std::getline(file, line)) {
    std::istringstream(line.substr(line.rfind(')') + 1)) >> state.letter >>
        state.parent;
  }
  return state;
}

std::vector<char*> Pointers(Words& words) {
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

int PipeHolding(const std::string& bytes) {
  std::array<int, 2> ends{};
  Require(pipe2(ends.data(), O_CLOEXEC), "pipe");
  fcntl(ends[1], F_SETFL, O_NONBLOCK);
  EXPECT_EQ(write(ends[1], bytes.data(), bytes.size()), std::ssize(bytes));
  close(ends[1]);
  return ends[0];
}

int OpenToWrite(const std::string& path) {
  return Require(open(path.c_str(), O_WRONLY | O_CLOEXEC), "open");
}

// Returns the end that the process writes to.
int OpenTerminal(int columns, int& reading_end) {
  const winsize size{.ws_row = 24, .ws_col = static_cast<uint16_t>(columns)};
  int writing_end = -1;
  Require(openpty(&reading_end, &writing_end, nullptr, nullptr, &size),
          "openpty");
  fcntl(reading_end, F_SETFL, O_NONBLOCK);
  for (const int end : {reading_end, writing_end})
    fcntl(end, F_SETFD, FD_CLOEXEC);
  return writing_end;
}

// Runs between fork and exec, where only async-signal-safe calls are allowed.
[[noreturn]] void Become(char** command, char** environment,
                         const std::array<int, 3>& streams) {
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE})
    std::signal(signal, SIG_DFL);
  for (int i = 0; i < std::ssize(streams); ++i) dup2(streams[i], i);
  execve(command[0], command, environment);
  _exit(127);
}

// Leaves the process unreaped.
bool HasEnded(pid_t pid, siginfo_t& how) {
  how.si_pid = 0;
  Require(waitid(P_PID, pid, &how, WEXITED | WNOHANG | WNOWAIT), "waitid");
  return how.si_pid != 0;
}

}  // namespace

bool Eventually(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + kPatience;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return true;
}

bool IsRunning(pid_t pid) {
  const char letter = StateOf(pid).letter;
  return letter != 'X' && letter != 'Z';
}

std::ostream& operator<<(std::ostream& stream, const Ending& ending) {
  return stream << "exit code " << ending.exit_code << ", signal "
                << ending.signal << "\nout: " << ending.out
                << "\nerr: " << ending.err;
}

Process::Process(Words command, const ProcessOptions& options) {
  Words environment =
      options.environment + Words{"PATH=/usr/bin:/bin", "HOME=" + home_.path(),
                                  "TMPDIR=" + home_.path()};
  const std::string out_file = output_.Write("out", "");
  const std::string err_file = output_.Write("err", "");
  const std::array streams = {
      PipeHolding(options.input),
      OpenToWrite(options.output_file.empty() ? out_file : options.output_file),
      options.terminal_columns > 0
          ? OpenTerminal(options.terminal_columns, terminal_)
          : OpenToWrite(err_file)};
  std::vector<char*> argv = Pointers(command);
  std::vector<char*> envp = Pointers(environment);
  pid_ = Require(fork(), "fork");
  if (pid_ == 0) Become(argv.data(), envp.data(), streams);
  setpgid(pid_, pid_);  // Here too, so the group exists whichever runs first.
  for (const int stream : streams) close(stream);
}

Process::~Process() {
  SignalGroup(SIGKILL);
  waitpid(pid_, nullptr, 0);
  // A sanitizer's exit code could pass for a failure that the test expects.
  const std::string errors = err();
  for (const char* finding : {"Sanitizer: ", ": runtime error: "})
    EXPECT_FALSE(absl::StrContains(errors, finding)) << errors;
  if (terminal_ >= 0) close(terminal_);
}

std::vector<pid_t> Process::Children() const {
  std::vector<pid_t> children;
  for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
    if (pid_t pid = 0;
        absl::SimpleAtoi(entry.path().filename().string(), &pid) &&
        StateOf(pid).parent == pid_)
      children.push_back(pid);
  }
  return children;
}

void Process::Signal(int signal) const { kill(pid_, signal); }
void Process::SignalGroup(int signal) const { kill(-pid_, signal); }

std::string Process::out() const { return ReadFile(output_.PathOf("out")); }

std::string Process::err() {
  if (terminal_ < 0) return ReadFile(output_.PathOf("err"));
  std::array<char, 4096> buffer{};
  for (ssize_t size = 0;
       (size = read(terminal_, buffer.data(), buffer.size())) > 0;)
    terminal_text_.append(buffer.data(), size);
  return terminal_text_;
}

bool Process::WaitWhileRunning(const std::function<bool()>& condition) {
  siginfo_t how{};
  return Eventually([&] { return condition() || HasEnded(pid_, how); }) &&
         condition();
}

std::string Process::WaitForLine(const std::string& prefix) {
  std::string rest;
  const bool found = WaitWhileRunning([&] {
    std::istringstream lines(out());
    for (std::string line; std::getline(lines, line).good();) {
      if (!line.starts_with(prefix)) continue;
      rest = line.substr(prefix.size());
      return true;
    }
    return false;
  });
  EXPECT_TRUE(found) << "no line starts with " << prefix << "\n" << err();
  return rest;
}

void Process::WaitForError(const std::string& text) {
  EXPECT_TRUE(WaitWhileRunning([&] { return absl::StrContains(err(), text); }))
      << "expected " << text << " in\n"
      << err();
}

Ending Process::Wait() {
  siginfo_t how{};
  const bool ended = Eventually([&] {
    if (terminal_ >= 0) err();  // A full terminal would hold the process up.
    return HasEnded(pid_, how);
  });
  Ending ending{.out = out(), .err = err()};
  if (ended) {
    (how.si_code == CLD_EXITED ? ending.exit_code : ending.signal) =
        how.si_status;
  }
  EXPECT_TRUE(ended) << "the process is still running\n" << ending;
  return ending;
}

}  // namespace stablemate
