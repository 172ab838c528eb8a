// Functions that format users' text and numbers, so that they are safe to show
// in a message, a log or a terminal.

#ifndef ENGINE_BASE_QUOTE_H_
#define ENGINE_BASE_QUOTE_H_

#include <cstdint>
#include <string>
#include <string_view>

namespace stablemate {

// Whether `text` is well-formed UTF-8.
bool IsUtf8(std::string_view text);

// Writes control characters, line separators, direction overrides and bytes
// that are not UTF-8 as escapes. All other text stays as it is.
std::string Printable(std::string_view text);

// Printable(text) in double quotes, cut short if it is longer than any name.
std::string Quote(std::string_view text);

// The number with commas between its thousands: "1,234,567".
std::string Grouped(int64_t count);

// "1 pair", "1204 pairs". Use this in errors and warnings.
std::string Counted(int64_t count, const std::string& noun);

// "1 round", "1,204 rounds". Use this in reports. Give `plural` if adding
// an s is wrong.
std::string GroupedCount(int64_t count, const std::string& noun,
                         const std::string& plural = "");

// The shortest text that parses back to exactly `number`. absl::StrCat() keeps
// only six digits.
std::string AllDigits(double number);

}  // namespace stablemate

#endif  // ENGINE_BASE_QUOTE_H_
