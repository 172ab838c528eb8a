#include "engine/base/quote.h"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <iterator>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"

namespace stablemate {
namespace {

constexpr size_t kLongestQuote = 200;

struct CodePoint {
  uint32_t value = 0;
  size_t bytes = 0;  // 0 if the text does not start with UTF-8.
};

CodePoint FirstCodePoint(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1};
  const size_t bytes = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < bytes) return {};
  uint32_t value = lead & (0x7FU >> bytes);
  for (size_t i = 1; i < bytes; ++i) {
    const auto next = static_cast<unsigned char>(text[i]);
    if ((next & 0xC0) != 0x80) return {};
    value = value << 6 | (next & 0x3F);
  }
  const bool overlong = value < (bytes == 4   ? 0x10000U
                                 : bytes == 3 ? 0x800U
                                              : 0x80U);
  const bool surrogate = value >= 0xD800 && value <= 0xDFFF;
  if (overlong || surrogate || value > 0x10FFFF) return {};
  return {value, bytes};
}

bool ControlsDisplay(uint32_t c) {
  return c < 0x20 || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E) ||
         (c >= 0x2066 && c <= 0x2069);
}

}  // namespace

bool IsUtf8(std::string_view text) {
  while (!text.empty()) {
    const size_t bytes = FirstCodePoint(text).bytes;
    if (bytes == 0) return false;
    text.remove_prefix(bytes);
  }
  return true;
}

std::string Printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const CodePoint c = FirstCodePoint(text);
    if (c.bytes == 0) {
      absl::StrAppendFormat(&shown, "\\x%02x",
                            static_cast<unsigned char>(text[0]));
    } else if (ControlsDisplay(c.value)) {
      absl::StrAppendFormat(&shown, "\\u%04x", c.value);
    } else {
      shown += text.substr(0, c.bytes);
    }
    text.remove_prefix(c.bytes == 0 ? 1 : c.bytes);
  }
  return shown;
}

std::string Quote(std::string_view text) {
  size_t kept = 0;
  while (kept < text.size()) {
    const size_t bytes =
        std::max<size_t>(1, FirstCodePoint(text.substr(kept)).bytes);
    if (kept + bytes > kLongestQuote) break;
    kept += bytes;
  }
  const std::string shown = Printable(text.substr(0, kept));
  return absl::StrCat("\"", absl::StrReplaceAll(shown, {{"\"", "\\\""}}),
                      text.size() > kLongestQuote ? "...\"" : "\"");
}

std::string Grouped(int64_t count) {
  std::string text = std::to_string(count);
  for (int at = static_cast<int>(text.size()) - 3; at > (count < 0 ? 1 : 0);
       at -= 3)
    text.insert(text.begin() + at, ',');
  return text;
}

std::string Counted(int64_t count, const std::string& noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

std::string GroupedCount(int64_t count, const std::string& noun,
                         const std::string& plural) {
  if (count == 1) return Counted(count, noun);
  return Grouped(count) + " " + (plural.empty() ? noun + "s" : plural);
}

std::string AllDigits(double number) {
  char digits[32];
  return {digits, std::to_chars(digits, std::end(digits), number).ptr};
}

}  // namespace stablemate
