#include "tools/cli/command.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cmath>
#include <iostream>
#include <optional>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "engine/base/status_macros.h"
#include "tools/cli/flag_names.h"
#include "tools/version.h"

namespace stablemate {
namespace {

absl::Status Expected(bool parsed, const char* kind, const std::string& text) {
  return parsed ? absl::OkStatus()
                : Invalid(Message("bad_option_value",
                                  "expected {expected}, not {value}", kind,
                                  Name(text)));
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

// The commands that were named, such as "stablemate study show".
std::string CommandPath(const CLI::App& app) {
  return app.get_name() +
         (app.get_subcommands().empty()
              ? ""
              : " " + CommandPath(*app.get_subcommands().front()));
}

// Thrown through CLI11 when a flag's value cannot be parsed.
struct BadValue : CLI::ValidationError {
  explicit BadValue(Message bad_value)
      : CLI::ValidationError(""), message(std::move(bad_value)) {}

  Message message;
};

// A flag that was given twice, or with one that it excludes.
std::optional<Message> FindMisusedFlag(const CLI::App& app) {
  for (const CLI::Option* flag : app.get_options()) {
    if (flag->count() == 0 || flag->get_positional()) continue;
    const Option option = OptionOfFlag(flag->get_name());
    if (flag->count() > 1 &&
        flag->get_multi_option_policy() == CLI::MultiOptionPolicy::Throw)
      return Message("option_repeated", "{option} was given more than once",
                     option);
    for (const CLI::Option* other : flag->get_excludes()) {
      if (other->count() > 0)
        return Message("options_exclusive", "{option} excludes {other}", option,
                       OptionOfFlag(other->get_name()));
    }
  }
  if (app.get_subcommands().empty()) return std::nullopt;
  return FindMisusedFlag(*app.get_subcommands().front());
}

// CLI11's own errors hold only text, and some of that is hard to follow.
Message ExplainParseError(const CLI::App& app, const CLI::ParseError& error) {
  if (const auto* bad_value = dynamic_cast<const BadValue*>(&error))
    return bad_value->message;
  if (std::optional<Message> misuse = FindMisusedFlag(app)) return *misuse;
  if (error.get_exit_code() == static_cast<int>(CLI::ExitCodes::ExtrasError)) {
    for (const std::string& word : app.remaining(/*recurse=*/true)) {
      if (word != "--")
        return {"unexpected_argument", "unexpected argument {argument}",
                Name(word)};
    }
  }
  return {"bad_arguments", "{text}", error.what()};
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

absl::StatusOr<ExitCode> Command::Main(
    int argc, char** argv, const std::string& description,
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
    app.exit(success);
    return ExitCode::kDone;
  } catch (const CLI::ParseError& error) {
    return Invalid(ExplainParseError(app, error)
                       .WithRemedy("see `{command} {option}`", CommandPath(app),
                                   Option{"help"}));
  }
  if (chosen) return chosen();
  std::cerr << app.help();
  return ExitCode::kBadInput;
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
      throw BadValue(MessageOf(status).WithPrefix(
          name.starts_with('-') ? Phrase("{option}: ", OptionOfFlag(name))
                                : Phrase("{argument}: ", name)));
    return true;
  };
  return Flag(app_->add_option(name, take, help)
                  ->type_name(value_name)
                  ->group(heading_));
}

Flag Command::AddRepeated(const std::string& name,
                          const std::string& value_name,
                          const std::function<void(const std::string&)>& add,
                          const std::string& help) const {
  const auto take = [add](const CLI::results_t& texts) {
    for (const std::string& text : texts) add(text);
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

}  // namespace stablemate
