// Positions() looks up each name of one list in another list.

#ifndef ENGINE_BASE_POSITIONS_H_
#define ENGINE_BASE_POSITIONS_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace stablemate {

// The index in `among` of each of `names`, or -1.
inline std::vector<int32_t> Positions(const std::vector<std::string>& names,
                                      const std::vector<std::string>& among) {
  absl::flat_hash_map<std::string_view, int32_t> index;
  for (int32_t i = 0; i < std::ssize(among); ++i) index.emplace(among[i], i);
  std::vector<int32_t> positions;
  positions.reserve(names.size());
  for (const std::string& name : names) {
    const auto found = index.find(name);
    positions.push_back(found == index.end() ? -1 : found->second);
  }
  return positions;
}

}  // namespace stablemate

#endif  // ENGINE_BASE_POSITIONS_H_
