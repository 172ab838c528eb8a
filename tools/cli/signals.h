// Lets a command wait for a signal, so that its clean-up does not have to run
// inside a signal handler.

#ifndef TOOLS_CLI_SIGNALS_H_
#define TOOLS_CLI_SIGNALS_H_

#include <chrono>
#include <csignal>

namespace stablemate {

// Blocks SIGINT, SIGTERM, SIGHUP and SIGCHLD. Make it before any thread, since
// threads inherit the mask.
class Signals {
 public:
  Signals();

  // Returns the signal that asks the process to stop, or 0 after `timeout` or
  // when a child ends.
  int WaitForStop(std::chrono::milliseconds timeout) const;

  // Lets the signals that stop a process do so again, even one that came since
  // the last wait.
  void Release() const;

  // Ends the process as `signal` would have, which tells a shell to stop too.
  [[noreturn]] static void DieOf(int signal);

 private:
  sigset_t taken_{};
};

}  // namespace stablemate

#endif  // TOOLS_CLI_SIGNALS_H_
