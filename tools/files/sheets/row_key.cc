#include "tools/files/sheets/row_key.h"

#include <charconv>

#include "absl/strings/str_cat.h"
#include "engine/base/mix.h"

namespace stablemate {

std::string RowKey(const v1::Study& study, int64_t batch, int32_t player,
                   int32_t arm, int64_t trial) {
  // The time tells a study from a deleted one with the same id.
  uint64_t hash = 0;
  for (const int64_t part :
       {study.create_time().seconds(), int64_t{study.create_time().nanos()},
        batch, int64_t{player}, int64_t{arm}, trial})
    hash = Mix(hash + part);
  // Without vowels, it spells no word.
  constexpr std::string_view kLetters = "bcdfghjklmnpqrstvwxz";
  std::string key = absl::StrCat("k", player, "x", arm);
  for (int i = 0; i < 6; ++i, hash /= kLetters.size())
    key += kLetters[hash % kLetters.size()];
  return key;
}

std::optional<std::pair<int32_t, int32_t>> PairOfKey(std::string_view key) {
  if (!key.starts_with('k')) return std::nullopt;
  const char* end = key.data() + key.size();
  int32_t player = -1;
  int32_t arm = -1;
  const char* next = std::from_chars(key.data() + 1, end, player).ptr;
  if (next != end && *next == 'x') std::from_chars(next + 1, end, arm);
  return player >= 0 && arm >= 0 ? std::optional(std::pair(player, arm))
                                 : std::nullopt;
}

}  // namespace stablemate
