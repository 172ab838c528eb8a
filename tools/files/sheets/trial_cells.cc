#include "tools/files/sheets/trial_cells.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "tools/files/tables/cell_text.h"
#include "tools/files/tables/names.h"

namespace stablemate {

namespace {

// Whether it has digits, and no letters but those of a month or a time.
bool MayBeDate(std::string_view text) {
  constexpr std::string_view kWords =
      " t am pm jan feb mar apr may jun jul aug sep oct nov dec ";
  const std::vector<std::string> words =
      absl::StrSplit(absl::AsciiStrToLower(std::string(text)),
                     absl::ByAnyChar("0123456789-/:., "), absl::SkipEmpty());
  return std::ranges::any_of(text, absl::ascii_isdigit) &&
         std::ranges::all_of(words, [&](const std::string& word) {
           return kWords.find(" " + word.substr(0, 3) + " ") != kWords.npos;
         });
}

}  // namespace

NameLookup::NameLookup(const char* kind, std::vector<std::string> names)
    : kind_(kind), names_(std::move(names)) {
  for (int32_t i = 0; i < size(); ++i) index_[names_[i]] = i;
  for (int32_t i = 0; i < size(); ++i) {
    index_.try_emplace(NameKey(names_[i]), i);
    if (const auto number = ParseNumber(names_[i]))
      by_value_[number->value].push_back(i);
  }
}

std::span<const int32_t> NameLookup::WithValueOf(std::string_view name) const {
  const std::optional<WrittenNumber> number = ParseNumber(name);
  const auto found = number ? by_value_.find(number->value) : by_value_.end();
  return found == by_value_.end() ? std::span<const int32_t>() : found->second;
}

std::optional<int32_t> NameLookup::Find(std::string_view name) const {
  auto found = index_.find(std::string(name));
  if (found == index_.end()) found = index_.find(NameKey(name));
  if (found != index_.end()) return found->second;
  // A spreadsheet only ever shortens a number.
  const std::span<const int32_t> same = WithValueOf(name);
  return same.size() == 1 && name.size() <= names_[same[0]].size()
             ? std::optional(same[0])
             : std::nullopt;
}

absl::StatusOr<int32_t> NameLookup::Find(const TableReader& table,
                                         int column) const {
  const std::string_view name = table.Text(column);
  if (const std::optional<int32_t> index = Find(name)) return *index;
  return table.place().Error(Message("unknown_name",
                                     "the study has no {side} {name}", kind_,
                                     Name(name))
                                 .WithRemedy(DidYouMean(name, names_)));
}

std::string NameLookup::NearMiss(std::string_view name) const {
  const Phrase advice = DidYouMean(name, names_);
  return advice.empty() ? "" : " (" + advice.Text() + ")";
}

std::vector<int32_t> NameLookup::NamesShortenedTo(int32_t index) const {
  std::vector<int32_t> twins;
  for (const int32_t other : WithValueOf(names_[index])) {
    if (names_[other].size() > names_[index].size()) twins.push_back(other);
  }
  return twins;
}

bool NameLookup::CouldHaveBecome(int32_t index, std::string_view cell) const {
  const std::string& name = names_[index];
  if (std::ranges::count(WithValueOf(cell), index) > 0) return true;
  if (HeaderKey(cell) == HeaderKey(Unguard(name)) &&
      index_.find(std::string(cell)) == index_.end())
    return true;
  if (const std::optional<int32_t> found = Find(cell)) return *found == index;
  if (const std::optional<WrittenNumber> number = ParseNumber(name)) {
    // A long number loses its last digits, and one such as 3.4 may become a
    // date.
    const std::optional<WrittenNumber> shown = ParseNumber(cell);
    return shown ? name.size() > 11 &&
                       std::abs(shown->value / number->value - 1) < 0.01
                 : number->mark != 0 && MayBeDate(cell);
  }
  // A code page that lacks a letter writes a question mark, or other letters.
  const auto ascii_of = [](std::string_view text) {
    std::string kept;
    std::ranges::copy_if(text, std::back_inserter(kept), [](char c) {
      return absl::ascii_isascii(c) && c != '?';
    });
    return kept;
  };
  return (MayBeDate(name) && (MayBeDate(cell) || ParseNumber(cell))) ||
         (ascii_of(name) != name && ascii_of(name) == ascii_of(cell) &&
          (cell.find('?') != cell.npos || cell.size() > name.size()));
}

bool SaysMissing(std::string_view cell) {
  const std::string word = absl::AsciiStrToLower(std::string(cell));
  return word == "missing" || word == "na" || word == "n/a";
}

}  // namespace stablemate
