// A Message is an error, a warning or a notice, held as data. It has a code, a
// pattern with named values, a place in a file, and remedies:
//
//   return Invalid(Message("unknown_arm", "the market has no arm {arm}",
//                          Name{arm})
//                      .At(path, line)
//                      .WithRemedy("to leave such rows out, give {option}",
//                                  Option{"skip_unknown"}));
//
// The code that finds a problem does not know who will read about it. So it
// names an Option, and never a flag. The command line words that option as
// --skip-unknown, Python as skip_unknown, and the web page as a check box.
//
// Programs may test a code and read the values, so keep a released code and
// the names of its values. The patterns are for people, and may be reworded.

#ifndef ENGINE_BASE_MESSAGE_H_
#define ENGINE_BASE_MESSAGE_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace stablemate {

// A user's own text, such as a player's name. It is shown in quotes.
struct Name {
  explicit Name(std::string_view name) : text(name) {}
  bool operator==(const Name&) const = default;

  std::string text;
};

// Something that a user can set: a setting, a file to give, or a way to read a
// file.
struct Option {
  // The setting's name in the API. For any other option, the words of its flag
  // joined by underscores, as in "keep_first". A command is an option too, and
  // its name has spaces, as in "study observe".
  std::string name;
  // The value to give it. Empty if the message only names the option.
  std::string value;
  // The role of the one file that the value is for, as in "market". Empty if it
  // is for all files.
  std::string file;

  bool operator==(const Option&) const = default;
};

// What stands for one placeholder of a pattern.
struct Value {
  // How it is shown. A front end may have its own words for an Option.
  std::string text;
  std::variant<std::monostate, Name, double, Option> data;

  bool operator==(const Value&) const = default;
};

// A string literal with `kCount` placeholders, such as "no arm {arm}". Any
// other number of them fails to compile. Braces have no other use in it.
template <size_t kCount>
struct Pattern {
  // NOLINTNEXTLINE(google-explicit-constructor)
  consteval Pattern(const char* literal) : text(literal) {
    size_t count = 0;
    for (const char c : text) count += c == '{' ? 1 : 0;
    if (count != kCount) throw "the pattern needs one value for each {name}";
  }

  std::string_view text;
};

// A pattern and its values: the text of a message or of a remedy, or a part of
// either. The values are given in the order of the placeholders. A value may
// be plain text, a number, a Name, an Option or another Phrase.
class Phrase {
 public:
  Phrase() = default;
  template <typename... Values>
  explicit Phrase(Pattern<sizeof...(Values)> pattern, const Values&... values) {
    Fill(pattern.text, {Of(values)...});
  }
  // For a phrase that was stored or received.
  static Phrase FromParts(std::string pattern,
                          std::map<std::string, Value> values);

  // Adds `more` at the end. If both have a value of the same name, the new one
  // gets a number after its name.
  Phrase& operator+=(const Phrase& more);

  // A copy that leaves out the value of this name.
  Phrase Without(const std::string& name) const;

  bool empty() const { return pattern_.empty(); }
  const std::string& pattern() const { return pattern_; }
  const std::map<std::string, Value>& values() const { return values_; }

  // The value of that name, if there is one of type T.
  template <typename T>
  const T* Find(const std::string& name) const {
    const auto found = values_.find(name);
    return found == values_.end() ? nullptr
                                  : std::get_if<T>(&found->second.data);
  }

  // How a front end words an option.
  using OptionWording = std::string (*)(const Option&);
  // The pattern with its values filled in. Without a wording, options have the
  // API's names.
  std::string Text(OptionWording wording = nullptr) const;

  bool operator==(const Phrase&) const = default;

 private:
  using Argument = std::variant<Value, const Phrase*>;

  static Argument Of(const Phrase& phrase) { return &phrase; }
  static Argument Of(const Name& name);
  static Argument Of(const Option& option);
  static Argument Of(const char* text) { return Value{text}; }
  static Argument Of(const std::string& text) { return Value{text}; }
  static Argument Of(std::string_view text) { return Of(std::string(text)); }
  static Argument Of(absl::string_view text) { return Of(std::string(text)); }
  static Argument Of(double number);
  static Argument Of(std::integral auto number) {
    return Value{std::to_string(number), static_cast<double>(number)};
  }

  void Fill(std::string_view pattern, std::initializer_list<Argument> values);
  void AppendValue(std::string_view name, const Value& value);

  std::string pattern_;
  std::map<std::string, Value> values_;
};

struct Message {
  Message() = default;
  template <typename... Values>
  Message(const char* message_code, Pattern<sizeof...(Values)> pattern,
          const Values&... values)
      : code(message_code), text(pattern, values...) {}

  // Each of these returns a copy with one thing added.
  Message At(std::string file_name, int64_t file_line = 0) const;
  Message WithPrefix(const Phrase& prefix) const;
  Message WithSuffix(const Phrase& suffix) const;
  // A remedy is one thing that the user can do. A front end leaves it out if
  // it cannot offer one of the remedy's options. An empty phrase adds nothing.
  Message WithRemedy(const Phrase& remedy) const;
  template <typename... Values>
  Message WithRemedy(Pattern<sizeof...(Values)> pattern,
                     const Values&... values) const {
    return WithRemedy(Phrase(pattern, values...));
  }

  // The message on one line, as "file:line: text; remedy; remedy".
  std::string Text(Phrase::OptionWording wording = nullptr) const;

  bool operator==(const Message&) const = default;

  std::string code;  // Lower case words joined by underscores.
  Phrase text;
  std::string file;  // Empty if the message is not about a file.
  int64_t line = 0;  // From 1, or 0 for the whole file.
  std::vector<Phrase> remedies;
};

// An error that carries `message`, and whose own text is message.Text().
absl::Status ErrorStatus(absl::StatusCode code, const Message& message);

// The message that an error carries. An error that was made from plain text
// gives its status code as the code, as in "data_loss", and the value "text".
//
// To add to an error, change this message and make a new error from it. Joining
// status.message() with more text would lose the data.
Message MessageOf(const absl::Status& status);

}  // namespace stablemate

#endif  // ENGINE_BASE_MESSAGE_H_
