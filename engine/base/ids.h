// The indices by which the engine refers to the parts of a market. An "agent"
// is a player or an arm. In the engine's comments, a list "by pair" is indexed
// by PairId, and likewise "by player" and "by arm".

#ifndef ENGINE_BASE_IDS_H_
#define ENGINE_BASE_IDS_H_

#include <cstdint>

namespace stablemate {

using PlayerId = int32_t;
using ArmId = int32_t;
// An allowed pair. A market numbers them by player and then by arm.
using PairId = int32_t;

inline constexpr PairId kNoPair = -1;

enum class Side : uint8_t { kPlayers, kArms };

}  // namespace stablemate

#endif  // ENGINE_BASE_IDS_H_
