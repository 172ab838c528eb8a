#include "tools/files/layouts/name_index.h"

#include "engine/base/quote.h"
#include "engine/market/market.h"
#include "tools/files/tables/names.h"

namespace stablemate {

absl::StatusOr<int> NameIndex::Add(std::string_view name, const Place& place) {
  if (const std::optional<int> known = Find(name)) return *known;
  name = ShownName(name);
  if (name.empty())
    return place.Error("empty_name", "the {side}'s name is empty", kind());
  if (name.size() > kMaxNameBytes || !IsUtf8(name)) {
    return place.Error(
        "bad_name",
        "{side} {name}: a name must be UTF-8 of at most {limit} bytes", kind(),
        Name(name), kMaxNameBytes);
  }
  // JSON can escape a zero byte, but no table can hold one.
  if (name.find('\0') != name.npos) {
    return place.Error("bad_name", "{side} {name} holds a zero byte", kind(),
                       Name(name));
  }
  if (side_ == Side::kArms && size() == kMaxArms) {
    return place.OverLimit(kMaxArms, "arms");
  }
  if (side_ == Side::kPlayers && size() == kMaxPlayers) {
    return place.OverLimit(kMaxPlayers, "players");
  }
  by_key_.emplace(NameKey(name), size());
  names_.emplace_back(name);
  return size() - 1;
}

std::optional<int> NameIndex::Find(std::string_view name) const {
  // Nearly every name is its own key.
  auto found = by_key_.find(absl::string_view(name.data(), name.size()));
  if (found == by_key_.end()) found = by_key_.find(NameKey(name));
  if (found == by_key_.end()) return std::nullopt;
  return found->second;
}

Phrase NameIndex::Describe(int index) const {
  const Name name(names_[index]);
  return side_ == Side::kArms ? Phrase("arm {arm}", name)
                              : Phrase("player {player}", name);
}

}  // namespace stablemate
