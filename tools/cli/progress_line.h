// One line on standard error that is rewritten in place, if that is a terminal.

#ifndef TOOLS_CLI_PROGRESS_LINE_H_
#define TOOLS_CLI_PROGRESS_LINE_H_

#include <chrono>
#include <string>

namespace stablemate {

class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  // Erases the line.
  ~ProgressLine();

  // Whether it is on a terminal, and the last update is old enough to replace.
  bool Due() const;
  void Show(const std::string& text);

 private:
  bool on_terminal_;
  bool shown_ = false;
  std::chrono::steady_clock::time_point last_ =
      std::chrono::steady_clock::now();
};

}  // namespace stablemate

#endif  // TOOLS_CLI_PROGRESS_LINE_H_
