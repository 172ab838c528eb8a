#include "tools/cli/command.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cmath>
#include <iostream>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "tools/version.h"

namespace stablemate {
namespace {

absl::Status Expected(bool parsed, const char* kind, const std::string& text) {
  return parsed ? absl::OkStatus()
                : Invalid("expected ", kind, ", not ", Quote(text));
}

// Takes 1e6 and 10,000,000 as well, since budgets are written so.
template <typename Integer>
absl::Status ParseInteger(const std::string& text, const char* kind,
                          Integer& value) {
  std::string digits = text;
  for (size_t end = digits.size();
       end > 4 && (digits[end - 4] == ',' || digits[end - 4] == '_'); end -= 4)
    digits.erase(end - 4, 1);
  if (double real = 0; digits.find_first_of("eE") != std::string::npos &&
                       absl::SimpleAtod(digits, &real) &&
                       std::abs(real) < 1e15 && real == std::floor(real)) {
    digits = absl::StrCat(static_cast<int64_t>(real));
  }
  return Expected(absl::SimpleAtoi(digits, &value), kind, text);
}

int Fail(absl::string_view message, ExitCode code) {
  std::cerr << "stablemate: " << Printable(static_cast<std::string>(message))
            << '\n';
  return static_cast<int>(code);
}

// The commands that were named, such as "stablemate study show".
std::string CommandPath(const CLI::App& app) {
  return app.get_name() +
         (app.get_subcommands().empty()
              ? ""
              : " " + CommandPath(*app.get_subcommands().front()));
}

// CLI11 lists unexpected words backwards, and words a repeated flag obscurely.
std::string Explain(const CLI::App& app, const CLI::ParseError& error) {
  if (error.get_exit_code() == static_cast<int>(CLI::ExitCodes::ExtrasError)) {
    for (const std::string& word : app.remaining(/*recurse=*/true)) {
      if (word != "--") return "unexpected argument " + Quote(word);
    }
  }
  std::string message = error.what();
  if (const size_t end = message.find(": At Most 1 "); end != std::string::npos)
    return message.substr(0, end) + " was given more than once";
  return message;
}

}  // namespace

absl::Status ParseValue(const std::string& text, std::string& value) {
  value = text;
  return Expected(!text.empty(), "a value", text);
}
absl::Status ParseValue(const std::string& text, double& value) {
  return Expected(absl::SimpleAtod(text, &value), "a number", text);
}
absl::Status ParseValue(const std::string& text, int& value) {
  return ParseInteger(text, "a whole number", value);
}
absl::Status ParseValue(const std::string& text, int64_t& value) {
  return ParseInteger(text, "a whole number", value);
}
absl::Status ParseValue(const std::string& text, uint64_t& value) {
  return ParseInteger(text, "a whole number from 0 to 2^64 - 1", value);
}

Flag Flag::Required() const { return Flag(option_->required()); }
Flag Flag::Excludes(const Flag& other) const {
  return Flag(option_->excludes(other.option_));
}
Flag Flag::Hidden() const { return Flag(option_->group("")); }

int Command::Main(int argc, char** argv, const std::string& description,
                  const std::function<void(Command)>& define) {
  CLI::App app(description, "stablemate");
  app.set_version_flag("--version", kVersion);
  app.get_formatter()->column_width(32);
  app.get_formatter()->label("REQUIRED", "(required)");
  Action chosen;
  define(Command(&app, &chosen));
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& success) {
    return app.exit(success);
  } catch (const CLI::ParseError& error) {
    return Fail(absl::StrCat(Explain(app, error), "; see `", CommandPath(app),
                             " --help`"),
                ExitCode::kBadInput);
  }
  if (!chosen) {
    std::cerr << app.help();
    return static_cast<int>(ExitCode::kBadInput);
  }
  const absl::StatusOr<ExitCode> result = chosen();
  const absl::Status& status = result.status();
  if (!status.ok()) {
    const bool bad_input = absl::IsInvalidArgument(status) ||
                           absl::IsAlreadyExists(status) ||
                           absl::IsNotFound(status);
    return Fail(status.message(),
                bad_input ? ExitCode::kBadInput : ExitCode::kFailure);
  }
  if (!std::cout.flush())
    return Fail("cannot write to standard output", ExitCode::kFailure);
  return static_cast<int>(*result);
}

Command Command::AddCommand(const std::string& name,
                            const std::string& description) const {
  app_->require_subcommand(0, 1);
  return {app_->add_subcommand(name, description)->footer(""), chosen_};
}

void Command::SetFooter(const std::string& text) const { app_->footer(text); }

Command Command::Section(const std::string& heading) const {
  Command section = *this;
  section.heading_ = heading;
  return section;
}

void Command::SetAction(Action action) const {
  app_->callback(
      [chosen = chosen_, action = std::move(action)] { *chosen = action; });
}

Flag Command::AddParsed(
    const std::string& name, const std::string& value_name,
    const std::string& help,
    const std::function<absl::Status(const std::string&)>& parse) const {
  const auto take = [name, parse](const CLI::results_t& texts) {
    if (const absl::Status status = parse(texts.front()); !status.ok())
      throw CLI::ValidationError(name,
                                 static_cast<std::string>(status.message()));
    return true;
  };
  return Flag(app_->add_option(name, take, help)
                  ->type_name(value_name)
                  ->group(heading_));
}

Flag Command::AddRepeated(const std::string& name,
                          const std::string& value_name,
                          std::vector<std::string>& values,
                          const std::string& help) const {
  const auto take = [&values](const CLI::results_t& texts) {
    values = texts;
    return true;
  };
  return Flag(app_->add_option(name, take, help)
                  ->take_all()
                  ->type_name(value_name)
                  ->group(heading_));
}

Flag Command::AddWords(const std::string& name, std::vector<std::string>& words,
                       const std::string& help) const {
  const auto take = [&words](const CLI::results_t& texts) {
    words = texts;
    return true;
  };
  // With allow_extra_args(), CLI11 would read a word like "[a,b]" as a list. A
  // minimum that is never met makes it take every word without that.
  constexpr int kNeverMet = CLI::detail::expected_max_vector_size;
  return Flag(app_->add_option(name, take, help)
                  ->expected(kNeverMet, kNeverMet)
                  ->take_all()
                  ->option_text("..."));
}

Flag Command::AddSwitch(const std::string& name, bool& value,
                        const std::string& help) const {
  return Flag(app_->add_flag_callback(
                      name, [&value] { value = true; }, help)
                  ->group(heading_));
}

absl::Status AsBadInput(const absl::Status& status) {
  return status.ok() ? status : Invalid(status.message());
}

void Warn(const std::string& warning) {
  std::cerr << "stablemate: warning: " << Printable(warning) << '\n';
}

}  // namespace stablemate
