// Numbers the players or the arms of a file in order of first appearance.

#ifndef TOOLS_FILES_LAYOUTS_NAME_INDEX_H_
#define TOOLS_FILES_LAYOUTS_NAME_INDEX_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "engine/base/ids.h"
#include "engine/base/message.h"
#include "tools/files/tables/place.h"

namespace stablemate {

class NameIndex {
 public:
  explicit NameIndex(Side side) : side_(side) {}

  // The number of `name`, under any spelling with the same NameKey; a new name
  // gets the next. An error at `place` for an empty or overlong name, and
  // beyond the market's limits.
  absl::StatusOr<int> Add(std::string_view name, const Place& place);
  std::optional<int> Find(std::string_view name) const;

  int size() const { return static_cast<int>(names_.size()); }
  // As first spelled, through ShownName.
  const std::vector<std::string>& names() const { return names_; }
  // For a message: `player "ann"`.
  Phrase Describe(int index) const;

 private:
  const char* kind() const { return side_ == Side::kArms ? "arm" : "player"; }

  Side side_;
  std::vector<std::string> names_;
  absl::flat_hash_map<std::string, int> by_key_;
};

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_NAME_INDEX_H_
