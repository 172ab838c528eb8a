#include "engine/base/message.h"

#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/cord.h"
#include "absl/strings/str_cat.h"
#include "engine/base/message_payload.h"
#include "engine/base/quote.h"

namespace stablemate {
namespace {

constexpr char kPayloadKey[] = "stablemate/message";

// Passes each run of plain text in `pattern` to `on_text`, and the name of each
// placeholder to `on_name`, in order.
void Scan(std::string_view pattern, auto on_text, auto on_name) {
  while (true) {
    const size_t open = pattern.find('{');
    const size_t close = pattern.find('}', open);
    if (close == pattern.npos) return on_text(pattern);
    on_text(pattern.substr(0, open));
    on_name(std::string(pattern.substr(open + 1, close - open - 1)));
    pattern.remove_prefix(close + 1);
  }
}

}  // namespace

Phrase::Argument Phrase::Of(const Name& name) {
  return Value{Quote(name.text), name};
}

Phrase::Argument Phrase::Of(const Option& option) {
  std::string text = option.name;
  if (!option.value.empty()) absl::StrAppend(&text, " = ", option.value);
  if (!option.file.empty())
    absl::StrAppend(&text, " for the ", option.file, " file");
  return Value{text, option};
}

Phrase::Argument Phrase::Of(double number) {
  return Value{absl::StrCat(number), number};
}

Phrase Phrase::FromParts(std::string pattern,
                         std::map<std::string, Value> values) {
  Phrase phrase;
  phrase.pattern_ = std::move(pattern);
  phrase.values_ = std::move(values);
  return phrase;
}

void Phrase::Fill(std::string_view pattern,
                  std::initializer_list<Argument> values) {
  const Argument* next = values.begin();
  Scan(
      pattern, [&](std::string_view text) { pattern_ += text; },
      [&](const std::string& name) {
        if (const Value* value = std::get_if<Value>(next)) {
          AppendValue(name, *value);
        } else {
          *this += *std::get<const Phrase*>(*next);
        }
        ++next;
      });
}

void Phrase::AppendValue(std::string_view name, const Value& value) {
  std::string free_name(name);
  for (int number = 2; values_.contains(free_name); ++number)
    free_name = absl::StrCat(std::string(name), "_", number);
  values_[free_name] = value;
  absl::StrAppend(&pattern_, "{", free_name, "}");
}

Phrase& Phrase::operator+=(const Phrase& more) {
  Scan(
      more.pattern_, [&](std::string_view text) { pattern_ += text; },
      [&](const std::string& name) {
        if (const auto value = more.values_.find(name);
            value != more.values_.end())
          AppendValue(name, value->second);
      });
  return *this;
}

Phrase Phrase::Without(const std::string& name) const {
  Phrase others = *this;
  others.values_.erase(name);
  Phrase shorter;
  return shorter += others;
}

std::string Phrase::Text(OptionWording wording) const {
  std::string filled;
  Scan(
      pattern_, [&](std::string_view text) { filled += text; },
      [&](const std::string& name) {
        if (const auto* option = Find<Option>(name); option && wording) {
          filled += wording(*option);
        } else if (values_.contains(name)) {
          filled += values_.at(name).text;
        }
      });
  return filled;
}

Message Message::At(std::string file_name, int64_t file_line) const {
  Message placed = *this;
  placed.file = std::move(file_name);
  placed.line = file_line;
  return placed;
}

Message Message::WithPrefix(const Phrase& prefix) const {
  // The message's own values are added first, so that they keep their names.
  Phrase named_prefix = Phrase::FromParts("", text.values());
  named_prefix += prefix;
  Message longer = *this;
  longer.text = Phrase::FromParts(named_prefix.pattern() + text.pattern(),
                                  named_prefix.values());
  return longer;
}

Message Message::WithSuffix(const Phrase& suffix) const {
  Message longer = *this;
  longer.text += suffix;
  return longer;
}

Message Message::WithRemedy(const Phrase& remedy) const {
  Message longer = *this;
  if (!remedy.empty()) longer.remedies.push_back(remedy);
  return longer;
}

std::string Message::Text(Phrase::OptionWording wording) const {
  std::string whole = file;
  if (line > 0) absl::StrAppend(&whole, ":", line);
  absl::StrAppend(&whole, file.empty() ? "" : ": ", text.Text(wording));
  for (const Phrase& remedy : remedies)
    absl::StrAppend(&whole, "; ", remedy.Text(wording));
  return whole;
}

absl::Status ErrorStatus(absl::StatusCode code, const Message& message) {
  absl::Status status(code, message.Text());
  status.SetPayload(kPayloadKey, absl::Cord(EncodeMessage(message)));
  return status;
}

Message MessageOf(const absl::Status& status) {
  if (const auto payload = status.GetPayload(kPayloadKey))
    return DecodeMessage(static_cast<std::string>(*payload));
  const std::string code =
      absl::AsciiStrToLower(absl::StatusCodeToString(status.code()));
  return {code.c_str(), "{text}", status.message()};
}

}  // namespace stablemate
