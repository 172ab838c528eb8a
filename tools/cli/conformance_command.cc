#include <algorithm>
#include <iostream>
#include <nlohmann/json.hpp>
#include <optional>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "engine/base/quote.h"
#include "tools/cli/commands.h"
#include "tools/cli/signals.h"
#include "tools/harness/conformance/runner.h"

namespace stablemate {
namespace {

using conformance::Case;
using conformance::Verdict;
using Json = nlohmann::ordered_json;

std::string CaseNames() {
  return absl::StrJoin(conformance::AllCases(), ", ",
                       [](std::string* out, const Case& test_case) {
                         out->append(test_case.name);
                       });
}

absl::StatusOr<std::vector<Case>> ChooseCases(
    const std::vector<std::string>& lists) {
  std::vector<Case> cases = conformance::AllCases();
  if (lists.empty()) return cases;
  const std::vector<std::string> names =
      absl::StrSplit(absl::StrJoin(lists, ","), ',');
  for (const std::string& name : names) {
    if (std::ranges::count(cases, name, &Case::name) == 0) {
      return Invalid("--case: there is no ", Quote(name), "; choose from ",
                     CaseNames());
    }
  }
  std::erase_if(cases, [&](const Case& test_case) {
    return std::ranges::count(names, test_case.name) == 0;
  });
  return cases;
}

void PrintVerdict(const Case& test_case, const Verdict& verdict) {
  std::cout << absl::StrFormat("%s  %-17s  %s\n",
                               verdict.fault ? "FAIL" : "pass", test_case.name,
                               verdict.fault.value_or(test_case.summary));
  if (verdict.fault) {
    const std::vector<std::string> lines =
        absl::StrSplit(verdict.output, '\n', absl::SkipWhitespace());
    for (const std::string& line : lines)
      std::cout << "      | " << Printable(line) << '\n';
  }
  std::cout.flush();
}

struct ConformanceCommand {
  void Announce(const conformance::Placeholders& values) const {
    if (!options.command.empty()) return;
    std::ostream& out = json ? std::cerr : std::cout;
    if (results.empty()) {
      out << "listening on " << values.server << "\nreplay file "
          << Printable(values.replay) << '\n';
    }
    out << "waiting for an oracle on study " << values.study << '\n'
        << std::flush;
  }

  void Record(const Case& test_case, const Verdict& verdict) {
    Json result = {{"name", test_case.name}, {"passed", !verdict.fault}};
    if (verdict.fault) {
      ++failed;
      result["cause"] = *verdict.fault;
      result["output"] = verdict.output;
    }
    results.push_back(result);
    if (!json) PrintVerdict(test_case, verdict);
  }

  void PrintTotals() const {
    const size_t passed = results.size() - failed;
    if (!json) {
      std::cout << passed << " passed, " << failed << " failed\n";
      return;
    }
    const Json all = {
        {"passed", passed}, {"failed", failed}, {"cases", results}};
    // The oracle's output need not be UTF-8.
    std::cout << all.dump(2, ' ', false, Json::error_handler_t::replace)
              << '\n';
  }

  absl::StatusOr<ExitCode> Run() {
    ASSIGN_OR_RETURN(const std::vector<Case> cases, ChooseCases(case_names));
    const double seconds = timeout.value_or(options.command.empty() ? 600 : 30);
    if (!(seconds > 0)) return Invalid("--timeout must be above 0");
    options.timeout = std::chrono::duration<double>(seconds);
    const Signals signals;
    int stop_signal = 0;
    options.should_stop = [&] {
      stop_signal = signals.WaitForStop(std::chrono::milliseconds(0));
      return stop_signal != 0;
    };
    options.on_begin = std::bind_front(&ConformanceCommand::Announce, this);
    options.on_verdict = std::bind_front(&ConformanceCommand::Record, this);
    const absl::Status status = conformance::RunCases(cases, options);
    if (stop_signal != 0) Signals::DieOf(stop_signal);
    signals.Release();
    RETURN_IF_ERROR(status);
    PrintTotals();
    return failed == 0 ? ExitCode::kDone : ExitCode::kFailure;
  }

  conformance::RunOptions options = {.listen = "127.0.0.1:0"};
  std::vector<std::string> case_names;
  std::optional<double> timeout;
  bool json = false;
  Json results = Json::array();
  size_t failed = 0;
};

}  // namespace

void AddConformanceCommand(const Command& parent) {
  const Command command = parent.AddCommand(
      "conformance", "Check that your own oracle follows the protocol");
  auto& check = command.RunWith<ConformanceCommand>();
  command.AddWords("COMMAND", check.options.command,
                   "After --, the oracle to start for each case (default: wait "
                   "for you to start it)");
  command.AddRepeated("--case", "NAME,...", check.case_names,
                      "Run only these cases (default all)");
  command.AddFlag("--timeout", "SECONDS", check.timeout,
                  "The limit for each case (default 30; 600 without COMMAND)");
  command.AddFlag("--listen", "ADDR", check.options.listen,
                  "A loopback address (default 127.0.0.1, on a free port)");
  command.AddSwitch("--json", check.json, "Print one JSON object");
  command.SetFooter(absl::StrCat(
      "Cases: ", CaseNames(),
      ".\n\nCOMMAND gets $STABLEMATE_SERVER and $STABLEMATE_STUDY, also as "
      "{server} and {study} in its words.\nFor player pI and arm aJ it must "
      "give 10*I + J + u, with u drawn from [0, 1) for each trial;\nthe arm's "
      "reward is 10*J + I + u, and every trial "
      "of the player \"absent\" is missing."));
}

}  // namespace stablemate
