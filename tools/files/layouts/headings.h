// What the words of a heading suggest that its column holds.

#ifndef TOOLS_FILES_LAYOUTS_HEADINGS_H_
#define TOOLS_FILES_LAYOUTS_HEADINGS_H_

#include <optional>
#include <string>
#include <string_view>

#include "engine/base/ids.h"

namespace stablemate {

// Which way a column's numbers run.
enum class Measure {
  kNone,
  kUnclear,  // Such as "preference" or "priority".
  kCost,
  kRank,  // Lower is better, if the numbers can be ranks.
  kLower,
  kHigher,
};

struct Heading {
  // Set if the heading is a documented one, or a flag gave it a role: player,
  // arm, score, rank, mean, reward, arm_mean, arm_reward, capacity, choice,
  // list or ignore.
  std::string role;
  std::optional<Side> side;
  Measure measure = Measure::kNone;
  int choice = 0;          // 3 for "3rd pick".
  bool bare = false;       // As "3rd", which could also be a name.
  bool list = false;       // As "preferences".
  bool backup = false;     // As "Reserve": a choice, if it follows the others.
  bool capacity = false;   // As "max_students".
  bool name = false;       // As "Your name" or "code".
  bool attribute = false;  // As "Year": a fact about the row, and no partner.
};

Heading ReadHeading(std::string_view cell);
// The heading that --columns ROLE=... makes; empty for an unknown role.
std::optional<Heading> HeadingOfRole(std::string_view role);

// Whether a row that starts with `cell` holds the arms' capacities.
bool IsSeatsLabel(std::string_view cell);

// 2 for "2nd", "second" and "2nd choice".
std::optional<int> ReadOrdinal(std::string_view cell);

// 4 for "4 - Very interested" and "4 (best)".
std::optional<int> ReadLabelledNumber(std::string_view cell);

// "player" or "arm".
inline std::string SideWord(Side side) {
  return side == Side::kArms ? "arm" : "player";
}
inline Side Opposite(Side side) {
  return side == Side::kArms ? Side::kPlayers : Side::kArms;
}

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_HEADINGS_H_
