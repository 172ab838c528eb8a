// A market as one file describes it, before it is checked against the other
// files.

#ifndef TOOLS_FILES_LAYOUTS_MARKET_DRAFT_H_
#define TOOLS_FILES_LAYOUTS_MARKET_DRAFT_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/base/ids.h"
#include "tools/files/layouts/name_index.h"
#include "tools/files/tables/place.h"

namespace stablemate {

struct MarketDraft {
  size_t num_pairs() const {
    size_t count = 0;
    for (const std::vector<PlayerId>& list : rankings) count += list.size();
    return count;
  }

  std::string file;
  NameIndex players{Side::kPlayers};
  NameIndex arms{Side::kArms};
  std::vector<std::vector<PlayerId>> rankings;  // By arm, best first.
  std::vector<std::optional<int>> capacities;   // By arm.
  // Whether the file gives the players an order, as a matrix does. Ranking
  // lists only mention them.
  bool players_in_order = false;
  bool has_capacity_column = false;
};

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_MARKET_DRAFT_H_
