#include "tools/cli/progress_line.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <iostream>

namespace stablemate {
namespace {

constexpr char kEraseLine[] = "\r\033[K";

}  // namespace

ProgressLine::ProgressLine() : on_terminal_(isatty(STDERR_FILENO) == 1) {}

ProgressLine::~ProgressLine() {
  if (shown_) std::cerr << kEraseLine;
}

bool ProgressLine::Due() const {
  return on_terminal_ && std::chrono::steady_clock::now() - last_ >=
                             std::chrono::milliseconds(100);
}

void ProgressLine::Show(const std::string& text) {
  // A line that wrapped could not be erased.
  winsize size{};
  const size_t columns =
      ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0
          ? size.ws_col
          : 80;
  std::cerr << kEraseLine + text.substr(0, columns - 1);
  shown_ = true;
  last_ = std::chrono::steady_clock::now();
}

}  // namespace stablemate
