#include "tools/cli/trial_cells.h"

#include <utility>

#include "absl/strings/ascii.h"
#include "engine/quote.h"
#include "tools/cli/tables/names.h"

namespace stablemate {

NameLookup::NameLookup(const char* kind, std::vector<std::string> names)
    : kind_(kind), names_(std::move(names)) {
  for (int32_t i = 0; i < std::ssize(names_); ++i) index_[names_[i]] = i;
  for (int32_t i = 0; i < std::ssize(names_); ++i)
    index_.try_emplace(NameKey(names_[i]), i);
}

std::optional<int32_t> NameLookup::Find(std::string_view name) const {
  auto found = index_.find(std::string(name));
  if (found == index_.end()) found = index_.find(NameKey(name));
  return found == index_.end() ? std::nullopt : std::optional(found->second);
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

bool SaysMissing(std::string_view cell) {
  const std::string word = absl::AsciiStrToLower(std::string(cell));
  return word == "missing" || word == "na" || word == "n/a";
}

}  // namespace stablemate
