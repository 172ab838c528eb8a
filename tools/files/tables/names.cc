#include "tools/files/tables/names.h"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "engine/base/quote.h"

namespace stablemate {
namespace {

bool IsAscii(std::string_view text) {
  return std::ranges::all_of(text, absl::ascii_isascii);
}

// Text that is not UTF-8 stays as it is.
std::string MapUnicode(std::string_view text, int options) {
  if (IsAscii(text)) return std::string(text);
  utf8proc_uint8_t* mapped = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(
      reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text),
      &mapped, static_cast<utf8proc_option_t>(options | UTF8PROC_COMPOSE));
  const std::unique_ptr<void, void (*)(void*)> owner(mapped, std::free);
  return size < 0 ? std::string(text)
                  : std::string(reinterpret_cast<char*>(mapped), size);
}

std::string_view LeadingDigits(std::string_view text) {
  return text.substr(
      0, std::ranges::find_if_not(text, absl::ascii_isdigit) - text.begin());
}

// Drops what people vary without meaning to: case, accents, spaces,
// punctuation and leading zeros.
std::string Skeleton(std::string_view name) {
  const std::string plain =
      MapUnicode(ShownName(name), UTF8PROC_COMPAT | UTF8PROC_CASEFOLD |
                                      UTF8PROC_STRIPMARK | UTF8PROC_IGNORE);
  std::string skeleton;
  for (size_t i = 0; i < plain.size(); ++i) {
    const char c = plain[i];
    const bool leading_zero =
        c == '0' && absl::ascii_isdigit(plain[i + 1]) &&
        (skeleton.empty() || !absl::ascii_isdigit(skeleton.back()));
    if (!leading_zero && !absl::ascii_isspace(c) && !absl::ascii_ispunct(c)) {
      skeleton += absl::ascii_tolower(c);
    }
  }
  return skeleton;
}

// Whether at most `edits` insertions, deletions, replacements and swaps of
// neighbours turn `a` into `b`. Takes 4^edits steps, so keep `edits` small.
bool WithinEdits(std::string_view a, std::string_view b, int edits) {
  if (std::abs(std::ssize(a) - std::ssize(b)) > edits) return false;
  const size_t same = std::ranges::mismatch(a, b).in1 - a.begin();
  a.remove_prefix(same);
  b.remove_prefix(same);
  if (a.empty() || b.empty()) return true;
  if (edits-- == 0) return false;
  return WithinEdits(a.substr(1), b.substr(1), edits) ||
         WithinEdits(a.substr(1), b, edits) ||
         WithinEdits(a, b.substr(1), edits) ||
         (a.size() > 1 && b.size() > 1 && a[0] == b[1] && a[1] == b[0] &&
          WithinEdits(a.substr(2), b.substr(2), edits));
}

}  // namespace

std::string_view ShownName(std::string_view name) {
  if (!name.ends_with('0')) return name;
  const size_t sign = name.starts_with('-') ? 1 : 0;
  const std::string_view digits = LeadingDigits(name.substr(sign));
  const size_t point = sign + digits.size();
  const bool whole = !digits.empty() && (digits == "0" || digits[0] != '0') &&
                     point < name.size() && name[point] == '.' &&
                     name.find_last_not_of('0') == point;
  return whole ? name.substr(0, point) : name;
}

std::string NameKey(std::string_view name) {
  std::string key = MapUnicode(ShownName(name), UTF8PROC_STABLE);
  if (!IsAscii(key))
    absl::StrReplaceAll({{"\u00A0", " "}, {"\u202F", " "}}, &key);
  return key;
}

std::string ListOfNames(std::span<const std::string> names, const char* last) {
  constexpr size_t kMostNamed = 12;
  std::string list;
  for (size_t i = 0; i < std::min(names.size(), kMostNamed); ++i)
    list += (i == 0                  ? ""
             : i + 1 == names.size() ? last
                                     : ", ") +
            Quote(names[i]);
  if (names.size() > kMostNamed)
    list += " and " + std::to_string(names.size() - kMostNamed) + " more";
  return list;
}

Phrase DidYouMean(std::string_view name, std::span<const std::string> known) {
  const std::string wanted = Skeleton(name);
  const std::string* best = nullptr;
  int most_edits = 2;
  for (const std::string& candidate : known) {
    if (candidate == name) continue;
    const std::string skeleton = Skeleton(candidate);
    // Any two short names are an edit or two apart.
    const size_t length = std::max(wanted.size(), skeleton.size());
    const int allowed = length < 3 ? 0 : length < 7 ? 1 : 2;
    for (int edits = 0; edits <= std::min(allowed, most_edits); ++edits) {
      if (WithinEdits(wanted, skeleton, edits)) {
        best = &candidate;
        most_edits = edits - 1;
      }
    }
    if (most_edits < 0) break;
  }
  return best == nullptr ? Phrase()
                         : Phrase("did you mean {name}?", Name(*best));
}

std::optional<std::pair<int, int>> FindLookAlikes(
    std::span<const std::string> names) {
  absl::flat_hash_map<std::string, int> by_skeleton;
  for (int i = 0; i < std::ssize(names); ++i) {
    std::string skeleton = Skeleton(names[i]);
    if (LeadingDigits(skeleton) == skeleton) continue;
    const auto [first, is_new] = by_skeleton.emplace(std::move(skeleton), i);
    if (!is_new) return std::pair(first->second, i);
  }
  return std::nullopt;
}

void RespellNames(std::vector<std::string>& names,
                  std::span<const std::string> known) {
  // The API compares bytes, so `known` may hold two spellings of one key.
  const absl::flat_hash_set<std::string_view> exact(known.begin(), known.end());
  absl::flat_hash_map<std::string, const std::string*> by_key;
  for (const std::string& name : known) by_key.emplace(NameKey(name), &name);
  for (std::string& name : names) {
    if (exact.contains(name)) continue;
    const auto found = by_key.find(NameKey(name));
    if (found != by_key.end()) name = *found->second;
  }
}

bool NaturalLess(std::string_view a, std::string_view b) {
  const auto take_value = [](std::string_view& text) {
    std::string_view digits = LeadingDigits(text);
    text.remove_prefix(digits.size());
    while (digits.starts_with('0')) digits.remove_prefix(1);
    return std::pair(digits.size(), digits);
  };
  std::string_view x = a;
  std::string_view y = b;
  while (!x.empty() && !y.empty()) {
    if (absl::ascii_isdigit(x[0]) && absl::ascii_isdigit(y[0])) {
      const auto order = take_value(x) <=> take_value(y);
      if (order != 0) return order < 0;
    } else if (x[0] != y[0]) {
      return x < y;
    } else {
      x.remove_prefix(1);
      y.remove_prefix(1);
    }
  }
  return x.empty() && y.empty() ? a < b : x.empty();
}

}  // namespace stablemate
