#include "tools/files/tables/cell_text.h"

#include "absl/strings/ascii.h"

namespace stablemate {
namespace {

constexpr std::string_view kBlanks[] = {
    " ", "\t", "\r", "\n", "\u00A0", "\u200B", "\u202F", "\u3000", "\uFEFF"};

bool IsVisibleAscii(char c) { return c > ' ' && c <= '~'; }

}  // namespace

std::string_view TrimBlanks(std::string_view text) {
  while (!text.empty() &&
         !(IsVisibleAscii(text.front()) && IsVisibleAscii(text.back()))) {
    const size_t before = text.size();
    for (const std::string_view blank : kBlanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
    if (text.size() == before) break;
  }
  return text;
}

std::string HeaderKey(std::string_view cell) {
  std::string key;
  while (!(cell = TrimBlanks(cell)).empty()) {
    if (std::string_view("_-#.").find(cell.front()) == cell.npos) {
      key += absl::ascii_tolower(cell.front());
    }
    cell.remove_prefix(1);
  }
  return key;
}

bool NeedsGuard(std::string_view text) {
  if (text.empty()) return false;
  // A spreadsheet may drop the spaces in front of a formula, and the reader
  // takes a cell of nothing but spaces for an empty one.
  const std::string_view visible = TrimBlanks(text);
  return visible.empty() || text.front() == '\t' || text.front() == '\r' ||
         text.front() == kFormulaGuard ||
         std::string_view("=+-@").find(visible.front()) != text.npos;
}

std::string_view Unguard(std::string_view cell) {
  return cell.starts_with(kFormulaGuard) && NeedsGuard(cell.substr(1))
             ? cell.substr(1)
             : cell;
}

}  // namespace stablemate
