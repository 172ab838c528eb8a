#include "engine/base/message_payload.h"

#include <bit>
#include <cstdint>
#include <cstring>
#include <map>
#include <utility>
#include <variant>

namespace stablemate {

namespace {

struct PayloadWriter {
  void Add(uint64_t number) {
    bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
  }

  void Add(const std::string& text) {
    Add(text.size());
    bytes += text;
  }

  void Add(const Value& value) {
    Add(value.text);
    Add(value.data.index());
    if (const auto* name = std::get_if<Name>(&value.data)) Add(name->text);
    if (const auto* number = std::get_if<double>(&value.data))
      Add(std::bit_cast<uint64_t>(*number));
    if (const auto* option = std::get_if<Option>(&value.data)) {
      for (const auto& part : {option->name, option->value, option->file})
        Add(part);
    }
  }

  void Add(const Phrase& phrase) {
    Add(phrase.pattern());
    Add(phrase.values().size());
    for (const auto& [name, value] : phrase.values()) {
      Add(name);
      Add(value);
    }
  }

  std::string bytes;
};

struct PayloadReader {
  uint64_t NextNumber() {
    uint64_t number = 0;
    std::memcpy(&number, bytes.data(), sizeof number);
    bytes.remove_prefix(sizeof number);
    return number;
  }

  std::string NextText() {
    const uint64_t size = NextNumber();
    std::string text(bytes.substr(0, size));
    bytes.remove_prefix(size);
    return text;
  }

  Value NextValue() {
    Value value{NextText()};
    // The position of the type in Value::data.
    switch (NextNumber()) {
      case 1:
        value.data = Name(NextText());
        break;
      case 2:
        value.data = std::bit_cast<double>(NextNumber());
        break;
      case 3:
        value.data = Option{NextText(), NextText(), NextText()};
        break;
    }
    return value;
  }

  Phrase NextPhrase() {
    std::string pattern = NextText();
    std::map<std::string, Value> values;
    for (uint64_t left = NextNumber(); left > 0; --left) {
      const std::string name = NextText();
      values[name] = NextValue();
    }
    return Phrase::FromParts(std::move(pattern), std::move(values));
  }

  std::string_view bytes;
};

}  // namespace

std::string EncodeMessage(const Message& message) {
  PayloadWriter writer;
  writer.Add(message.code);
  writer.Add(message.file);
  writer.Add(message.line);
  writer.Add(message.text);
  for (const Phrase& remedy : message.remedies) writer.Add(remedy);
  return std::move(writer.bytes);
}

Message DecodeMessage(std::string_view bytes) {
  PayloadReader reader{bytes};
  Message message;
  message.code = reader.NextText();
  message.file = reader.NextText();
  message.line = static_cast<int64_t>(reader.NextNumber());
  message.text = reader.NextPhrase();
  while (!reader.bytes.empty()) message.remedies.push_back(reader.NextPhrase());
  return message;
}

}  // namespace stablemate
