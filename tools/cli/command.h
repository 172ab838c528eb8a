// A Command is one subcommand of `stablemate`; each *_command.cc adds its flags
// and its action to one. It wraps CLI11, which takes half a minute to compile,
// so that only one file includes that. Not thread-safe.

#ifndef TOOLS_CLI_COMMAND_H_
#define TOOLS_CLI_COMMAND_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_split.h"
#include "engine/base/status_macros.h"

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
class Option;
}  // namespace CLI

namespace stablemate {

enum class ExitCode {
  kDone = 0,
  kFailure = 1,
  kBadInput = 2,
  kBudgetExhausted = 3
};

// Parses a flag's value from its text. InvalidArgument if that fails.
absl::Status ParseValue(const std::string& text, std::string& value);
absl::Status ParseValue(const std::string& text, double& value);
absl::Status ParseValue(const std::string& text, int& value);
absl::Status ParseValue(const std::string& text, int64_t& value);
absl::Status ParseValue(const std::string& text, uint64_t& value);

// A list is separated by commas.
template <typename T>
absl::Status ParseValue(const std::string& text, std::vector<T>& values) {
  values.clear();
  for (const absl::string_view item : absl::StrSplit(text, ','))
    RETURN_IF_ERROR(
        ParseValue(static_cast<std::string>(item), values.emplace_back()));
  return absl::OkStatus();
}

template <typename T>
absl::Status ParseValue(const std::string& text, std::optional<T>& value) {
  return ParseValue(text, value.emplace());
}

class Flag {
 public:
  explicit Flag(CLI::Option* option) : option_(option) {}

  Flag Required() const;
  Flag Excludes(const Flag& other) const;
  Flag Hidden() const;

 private:
  CLI::Option* option_;
};

// A copyable handle. The commands themselves live until Main() returns.
class Command {
 public:
  using Action = std::function<absl::StatusOr<ExitCode>()>;

  // Lets `define` add commands, and runs the one that the arguments choose.
  // Returns InvalidArgument if the arguments cannot be parsed.
  static absl::StatusOr<ExitCode> Main(
      int argc, char** argv, const std::string& description,
      const std::function<void(Command)>& define);

  Command AddCommand(const std::string& name,
                     const std::string& description) const;
  // Text for the end of --help.
  void SetFooter(const std::string& text) const;
  // A handle whose flags are listed under `heading`.
  Command Section(const std::string& heading) const;

  // Creates a T to hold this command's flags. If the command is chosen, the T's
  // Run() is called.
  template <typename T>
  T& RunWith() const {
    const auto state = std::make_shared<T>();
    SetAction([state] { return state->Run(); });
    return *state;
  }

  // A name without dashes is a positional argument.
  template <typename T>
  Flag AddFlag(const std::string& name, const std::string& value_name, T& value,
               const std::string& help) const {
    return AddParsed(name, value_name, help, [&value](const std::string& text) {
      return ParseValue(text, value);
    });
  }
  // A flag that may be given many times. `add` receives each value as it is.
  Flag AddRepeated(const std::string& name, const std::string& value_name,
                   const std::function<void(const std::string&)>& add,
                   const std::string& help) const;
  Flag AddRepeated(const std::string& name, const std::string& value_name,
                   std::vector<std::string>& values,
                   const std::string& help) const {
    return AddRepeated(
        name, value_name,
        [&values](const std::string& text) { values.push_back(text); }, help);
  }

  // All the positional arguments, such as a command line after "--".
  Flag AddWords(const std::string& name, std::vector<std::string>& words,
                const std::string& help) const;
  Flag AddSwitch(const std::string& name, bool& value,
                 const std::string& help) const;

 private:
  Command(CLI::App* app, Action* chosen) : app_(app), chosen_(chosen) {}

  void SetAction(Action action) const;
  Flag AddParsed(
      const std::string& name, const std::string& value_name,
      const std::string& help,
      const std::function<absl::Status(const std::string&)>& parse) const;

  CLI::App* app_;
  Action* chosen_;
  std::string heading_ = "Options";
};

}  // namespace stablemate

#endif  // TOOLS_CLI_COMMAND_H_
