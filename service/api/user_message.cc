#include "service/api/user_message.h"

#include <algorithm>
#include <cstddef>
#include <map>
#include <utility>
#include <variant>

#include "engine/base/quote.h"

namespace stablemate {

namespace {

// Protobuf refuses a string that is not UTF-8.
std::string AsUtf8(const std::string& text) {
  return IsUtf8(text) ? text : Printable(text);
}

// A cell of a file can be far longer than any name, and would make the whole
// message too large to send. The cut is between two UTF-8 characters.
std::string Shortened(const std::string& text) {
  size_t size = 400;
  while (size < text.size() && size > 0 && (text[size] & 0xC0) == 0x80) --size;
  return text.substr(0, size);
}

v1::UserMessage::Phrase PhraseToProto(const Phrase& phrase) {
  v1::UserMessage::Phrase proto;
  proto.set_pattern(phrase.pattern());
  for (const auto& [key, value] : phrase.values()) {
    v1::UserMessage::Value& out = (*proto.mutable_values())[key];
    out.set_text(Printable(value.text));
    if (const auto* name = std::get_if<Name>(&value.data))
      out.set_name(AsUtf8(Shortened(name->text)));
    if (const auto* number = std::get_if<double>(&value.data))
      out.set_number(*number);
    if (const auto* option = std::get_if<Option>(&value.data)) {
      out.mutable_option()->set_name(option->name);
      out.mutable_option()->set_value(Printable(option->value));
      out.mutable_option()->set_file(option->file);
    }
  }
  return proto;
}

Phrase PhraseFromProto(const v1::UserMessage::Phrase& proto) {
  std::map<std::string, Value> values;
  for (const auto& [key, value] : proto.values()) {
    Value& out = values[key] = {value.text()};
    if (value.has_name()) out.data = Name(value.name());
    if (value.has_number()) out.data = value.number();
    if (value.has_option())
      out.data = Option{value.option().name(), value.option().value(),
                        value.option().file()};
  }
  return Phrase::FromParts(proto.pattern(), std::move(values));
}

// gRPC sends the text with three bytes for each that is not plain ASCII, and
// the whole refusal again in base64.
size_t MetadataBytes(const v1::Refusal& refusal) {
  const auto escaped = std::ranges::count_if(
      refusal.message(), [](unsigned char c) { return c > '~' || c == '%'; });
  return refusal.message().size() + 2 * escaped +
         refusal.ByteSizeLong() * 4 / 3;
}

}  // namespace

v1::UserMessage ToProto(const Message& message) {
  v1::UserMessage proto;
  proto.set_code(message.code);
  *proto.mutable_text() = PhraseToProto(message.text);
  proto.set_file(Printable(message.file));
  proto.set_line(message.line);
  for (const Phrase& remedy : message.remedies)
    *proto.add_remedies() = PhraseToProto(remedy);
  return proto;
}

Message FromProto(const v1::UserMessage& message) {
  Message converted;
  converted.code = message.code();
  converted.text = PhraseFromProto(message.text());
  converted.file = message.file();
  converted.line = message.line();
  for (const auto& remedy : message.remedies())
    converted.remedies.push_back(PhraseFromProto(remedy));
  return converted;
}

v1::Refusal ToRefusal(const absl::Status& error) {
  // By default a client takes 8 KiB of metadata, with the other headers.
  constexpr size_t kMostMetadataBytes = 7000;
  constexpr size_t kLongestText = 1500;
  v1::Refusal refusal;
  refusal.set_code(static_cast<int>(error.code()));
  refusal.set_message(Printable(
      static_cast<std::string>(error.message().substr(0, kLongestText))));
  refusal.add_details()->PackFrom(ToProto(MessageOf(error)));
  if (MetadataBytes(refusal) > kMostMetadataBytes) refusal.clear_details();
  return refusal;
}

absl::Status WithDetails(const absl::Status& error,
                         const std::string& details) {
  v1::Refusal refusal;
  if (error.ok() || !refusal.ParseFromString(details)) return error;
  for (const google::protobuf::Any& detail : refusal.details()) {
    if (v1::UserMessage message; detail.UnpackTo(&message))
      return ErrorStatus(error.code(), FromProto(message));
  }
  return error;
}

}  // namespace stablemate
