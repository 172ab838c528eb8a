#include "tools/cli/trial_cells.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/quote.h"
#include "tools/cli/tables/cell_text.h"
#include "tools/cli/tables/names.h"

namespace stablemate {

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
  return table.place().Error("the study has no ", kind_, " ", Quote(name),
                             DidYouMean(name, names_));
}

std::string NameLookup::NearMiss(std::string_view name) const {
  const std::string advice = DidYouMean(name, names_);
  return advice.empty() ? "" : " (" + advice.substr(2) + ")";
}

std::vector<int32_t> NameLookup::Twins(int32_t index) const {
  std::vector<int32_t> twins;
  for (const int32_t other : WithValueOf(names_[index])) {
    if (names_[other].size() > names_[index].size()) twins.push_back(other);
  }
  return twins;
}

bool NameLookup::MayBe(int32_t index, std::string_view cell) const {
  const std::string& name = names_[index];
  if (std::ranges::count(WithValueOf(cell), index) > 0) return true;
  if (HeaderKey(cell) == HeaderKey(Unguard(name)) &&
      index_.find(std::string(cell)) == index_.end())
    return true;
  if (const std::optional<int32_t> found = Find(cell)) return *found == index;
  const auto has_digit = [](std::string_view text) {
    return std::ranges::any_of(text, absl::ascii_isdigit);
  };
  const auto is_ascii = [](std::string_view text) {
    return std::ranges::all_of(text, absl::ascii_isascii);
  };
  // A date, a time, or a long number with its end rounded off.
  const bool reformatted =
      has_digit(name) && has_digit(cell) &&
      (ParseNumber(name)
           ? ParseNumber(cell) && name.size() > 11
           : ParseNumber(cell) || cell.find_first_of("-/:.") != cell.npos);
  // Letters that a code page lacks, or reads as others.
  const bool recoded =
      !is_ascii(name) && (!is_ascii(cell) || cell.find('?') != cell.npos);
  return reformatted || recoded;
}

bool SaysMissing(std::string_view cell) {
  const std::string word = absl::AsciiStrToLower(std::string(cell));
  return word == "missing" || word == "na" || word == "n/a";
}

}  // namespace stablemate
