// Users' text, made safe to show in a message, a log or a terminal.

#ifndef ENGINE_QUOTE_H_
#define ENGINE_QUOTE_H_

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

// "1 pair", "2 pairs".
std::string Counted(int64_t count, const char* noun);

// The shortest digits that read back as `number`. StrCat keeps only six.
std::string AllDigits(double number);

}  // namespace stablemate

#endif  // ENGINE_QUOTE_H_
