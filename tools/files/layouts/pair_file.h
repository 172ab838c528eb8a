// Reads the pairs of a table in any layout, with the number that each has.

#ifndef TOOLS_FILES_LAYOUTS_PAIR_FILE_H_
#define TOOLS_FILES_LAYOUTS_PAIR_FILE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/algorithm/settings.h"
#include "oracles/source_table.h"
#include "tools/files/layouts/layout.h"
#include "tools/files/layouts/name_index.h"

namespace stablemate {

inline constexpr int kMaxReplayRows = 20'000'000;

struct PairRules {
  Role role = Role::kMarket;
  // In a two-sided study a market needs no rankings, and a source of rewards
  // needs the arm's value too.
  bool two_sided = false;
  std::optional<RewardScale> scale;
  // Cells that mean "no pair". "none" alone says that no word does, not even
  // NA.
  std::vector<std::string> unacceptable;
  bool needs_seats = false;  // No other file gives them.
  size_t expected_rows = 0;  // A good guess halves the peak memory.
};

struct PairFile {
  NameIndex& names(Side side) { return side == Side::kArms ? arms : players; }
  const NameIndex& names(Side side) const {
    return side == Side::kArms ? arms : players;
  }

  std::string name;  // As messages call it.
  // In order of first appearance.
  NameIndex players{Side::kPlayers};
  NameIndex arms{Side::kArms};
  // In file order. A list's value is the place in it, from 1. Only a log has a
  // pair twice.
  std::vector<SourceRow> rows;
  std::vector<uint32_t> lines;  // By row.
  bool has_arm_values = false;
  // By arm; empty if the file has no place for them.
  std::vector<std::optional<int>> capacities;
  bool lower_is_better = false;  // Left to the caller to settle.

  // Unusual columns and cells, for the description of the reading.
  std::vector<int> text_columns;  // Of a matrix; they name no one.
  int64_t ordinals = 0;           // Cells such as "2nd".
  int64_t unacceptable = 0;
  int64_t blanks = 0;  // Cells such as NA.
  std::string first_blank;
};

inline int32_t IdOf(const SourceRow& row, Side side) {
  return side == Side::kArms ? row.arm : row.player;
}

absl::StatusOr<PairFile> ReadPairs(TableReader& table, const Layout& layout,
                                   const PairRules& rules);

// Whether `cell` is what a program or a person writes for "nothing here".
bool IsBlankWord(std::string_view cell);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_PAIR_FILE_H_
