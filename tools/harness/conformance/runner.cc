#include "tools/harness/conformance/runner.h"

#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <memory>
#include <system_error>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "tools/harness/conformance/case_server.h"
#include "tools/harness/conformance/reward_rule.h"

namespace stablemate::conformance {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds kTick(5);
// After `finished`: time to read the result, or wrongly to attach again.
constexpr std::chrono::seconds kGrace(1);

absl::StatusOr<std::string> WriteReplayFile() {
  std::error_code error;
  std::filesystem::path folder = std::filesystem::temp_directory_path(error);
  if (error) folder = "/tmp";
  std::string path = folder / "stablemate-replay-XXXXXX.csv";
  const std::string csv = ReplayByTheRule();
  const int file = mkstemps(path.data(), sizeof(".csv") - 1);
  const bool written =
      file >= 0 && write(file, csv.data(), csv.size()) == std::ssize(csv);
  if (file >= 0) close(file);
  if (written) return path;
  if (file >= 0) unlink(path.c_str());
  return Internal("cannot write a file in ", Quote(folder.string()));
}

// Returns when the case is decided, with any fault left in `examiner`.
absl::Status Watch(const Case& test_case, const RunOptions& options,
                   const Candidate* child, CaseServer& server,
                   Examiner& examiner) {
  const bool must_exit = test_case.judges_ending && child != nullptr;
  const Clock::time_point start = Clock::now();
  Clock::time_point last_running = start;
  while (!examiner.fault()) {
    server.Accept(kTick);
    if (options.should_stop()) return absl::CancelledError("interrupted");
    const std::optional<Exit> exit =
        child != nullptr ? child->Poll() : std::nullopt;
    const bool finished = examiner.finished();
    const Clock::time_point now = Clock::now();
    if (!finished) last_running = now;
    if (exit) {
      if (!finished || (must_exit && !exit->clean))
        examiner.Fail("it " + exit->how +
                      (finished ? " after `finished`"
                                : " and did not " + examiner.Awaited()));
      break;
    }
    if (finished && !must_exit) {
      const bool watching = child != nullptr || test_case.judges_ending;
      if (!watching || now - last_running > kGrace) break;
    } else if (now - start > options.timeout) {
      examiner.Fail(absl::StrCat("it did not ", examiner.Awaited(), " within ",
                                 options.timeout.count(), " s"));
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status RunCases(const std::vector<Case>& cases,
                      const RunOptions& options) {
  ASSIGN_OR_RETURN(const std::unique_ptr<Listener> listener,
                   Listener::Open(options.listen));
  ASSIGN_OR_RETURN(const std::string replay, WriteReplayFile());
  const absl::Cleanup remove_replay = [&replay] { unlink(replay.c_str()); };
  CaseServer server(*listener);
  for (const Case& test_case : cases) {
    Examiner& examiner = server.Begin(test_case);
    const Placeholders values = {listener->address(), test_case.name, replay};
    options.on_begin(values);
    std::unique_ptr<Candidate> child;
    if (!options.command.empty()) {
      ASSIGN_OR_RETURN(child, Candidate::Start(options.command, values));
    }
    RETURN_IF_ERROR(Watch(test_case, options, child.get(), server, examiner));
    const Verdict verdict = {examiner.fault(), child ? child->Output() : ""};
    child.reset();
    options.on_verdict(test_case, verdict);
  }
  // The last oracle that the user started may still be reading its result.
  for (const Clock::time_point end = Clock::now() + kGrace;
       options.command.empty() && Clock::now() < end;)
    server.Accept(kTick);
  return absl::OkStatus();
}

}  // namespace stablemate::conformance
