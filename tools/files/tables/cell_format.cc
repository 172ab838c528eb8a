#include "tools/files/tables/cell_format.h"

#include <utf8proc.h>

#include <charconv>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/time/civil_time.h"
#include "engine/base/quote.h"

namespace stablemate {

CellFormat CellFormat::BuiltIn(int id) {
  return {.per_cent = id == 9 || id == 10,
          .date = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) ||
                  (id >= 45 && id <= 47) || (id >= 50 && id <= 58)};
}

CellFormat CellFormat::FromCode(std::string_view code) {
  CellFormat format;
  if (code.size() < 20 && code.find_first_not_of('0') == code.npos)
    format.least_digits = code.size();
  for (size_t i = 0; i < code.size(); ++i) {
    const char c = absl::ascii_tolower(code[i]);
    if (c == '"' || c == '[') {
      i = std::min(code.find(c == '[' ? ']' : '"', i + 1), code.size());
    } else if (c == '\\' || c == '_' || c == '*') {
      ++i;
    }
    format.per_cent |= c == '%';
    format.date |= std::string_view("ymdhs").find(c) != code.npos;
  }
  return format;
}

std::string CellFormat::Show(std::string_view stored,
                             bool dates_from_1904) const {
  double value = 0;
  const char* last = stored.data() + stored.size();
  const auto [end, error] = std::from_chars(stored.data(), last, value);
  // A longer whole number is an id, whose digits a double would lose.
  if (error != std::errc() || end != last || !(std::abs(value) < 1e15))
    return std::string(stored);
  constexpr double kLastDay = 2'958'465;
  if (date && value >= 0 && value <= kLastDay) {
    const absl::CivilSecond time =
        (dates_from_1904 ? absl::CivilSecond(1904, 1, 1)
                         : absl::CivilSecond(1899, 12, 30)) +
        std::llround(value * 24 * 60 * 60);
    return value == std::floor(value)
               ? absl::FormatCivilTime(absl::CivilDay(time))
               : absl::FormatCivilTime(time);
  }
  if (per_cent && std::abs(value) >= 1e-6)
    return absl::StrFormat("%.15g%%", value * 100);
  if (value != std::floor(value)) return AllDigits(value);
  return absl::StrFormat("%0*d", least_digits, static_cast<int64_t>(value));
}

std::string Unescaped(std::string_view text) {
  constexpr size_t kEscapeSize = std::string_view("_x000D_").size();
  std::string plain;
  for (size_t at = 0; (at = text.find("_x")) != text.npos;) {
    const char* escape = text.data() + at;
    uint16_t code = 0;
    const bool is_escape =
        at + kEscapeSize <= text.size() && escape[6] == '_' &&
        std::from_chars(escape + 2, escape + 6, code, 16).ptr == escape + 6 &&
        code != 0 && utf8proc_codepoint_valid(code);
    plain += text.substr(0, is_escape ? at : at + 1);
    if (is_escape) {
      utf8proc_uint8_t bytes[4];
      plain.append(bytes, bytes + utf8proc_encode_char(code, bytes));
    }
    text.remove_prefix(at + (is_escape ? kEscapeSize : 1));
  }
  return plain += text;
}

}  // namespace stablemate
