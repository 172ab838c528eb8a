// Takes an oracle through the cases, one after another.

#ifndef TOOLS_HARNESS_CONFORMANCE_RUNNER_H_
#define TOOLS_HARNESS_CONFORMANCE_RUNNER_H_

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "tools/harness/conformance/candidate.h"
#include "tools/harness/conformance/cases.h"

namespace stablemate::conformance {

struct Verdict {
  std::optional<std::string> fault;  // Empty for a pass.
  std::string output;                // The end of the command's output.
};

struct RunOptions {
  std::string listen;
  // Started once for each case. If empty, the user starts the oracle.
  std::vector<std::string> command;
  std::chrono::duration<double> timeout{};  // For each case.
  std::function<bool()> should_stop;
  std::function<void(const Placeholders&)> on_begin;
  std::function<void(const Case&, const Verdict&)> on_verdict;
};

// Cancelled if told to stop. However it ends, it leaves no process or file.
absl::Status RunCases(const std::vector<Case>& cases,
                      const RunOptions& options);

}  // namespace stablemate::conformance

#endif  // TOOLS_HARNESS_CONFORMANCE_RUNNER_H_
