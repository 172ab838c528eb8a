#include "tools/cli/signals.h"

#include <pthread.h>

#include <cstdlib>

namespace stablemate {

Signals::Signals() {
  sigemptyset(&taken_);
  for (const int signal : {SIGINT, SIGTERM, SIGCHLD})
    sigaddset(&taken_, signal);
  // Under nohup a hang-up stays ignored.
  if (struct sigaction hangup{};
      sigaction(SIGHUP, nullptr, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
    sigaddset(&taken_, SIGHUP);
  // If the parent ignored it, children could not be waited for.
  std::signal(SIGCHLD, SIG_DFL);
  pthread_sigmask(SIG_BLOCK, &taken_, nullptr);
}

int Signals::WaitForStop(std::chrono::milliseconds timeout) const {
  const timespec wait{.tv_sec = timeout.count() / 1000,
                      .tv_nsec = timeout.count() % 1000 * 1'000'000};
  const int signal = sigtimedwait(&taken_, nullptr, &wait);
  return signal < 0 || signal == SIGCHLD ? 0 : signal;
}

void Signals::Release() const {
  sigset_t stopping = taken_;
  sigdelset(&stopping, SIGCHLD);
  pthread_sigmask(SIG_UNBLOCK, &stopping, nullptr);
}

void Signals::DieOf(int signal) {
  std::signal(signal, SIG_DFL);
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, signal);
  pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
  std::raise(signal);
  std::_Exit(128 + signal);
}

}  // namespace stablemate
