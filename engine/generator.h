// The random markets of the paper's simulations.
//
// Both sides' orders are uniformly random. A player's K means run from 0 to 1,
// and each of the K - 1 gaps between them is
//
//   floor + d * (1 - floor * (K - 1)),   d from Dirichlet(1),
//
// where the floor is 0.05, or 0.95 / (K - 1) above 20 arms. Setting 2 sorts the
// gaps so that the largest is at the top.

#ifndef ENGINE_GENERATOR_H_
#define ENGINE_GENERATOR_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/market.h"

namespace stablemate {

struct GeneratedMarket {
  Market market;  // Complete, with players p1, p2, ... and arms a1, a2, ...
  // By pair, rounded to 9 decimals so that a file can hold them exactly.
  std::vector<double> means;
};

// The least gap between two means of a player in a market with `arms` arms.
double GeneratedGapFloor(int arms);

// The same arguments give the same market. InvalidArgument for a setting other
// than 1 or 2, or a size below 1; ResourceExhausted beyond a market's limits.
absl::StatusOr<GeneratedMarket> GenerateMarket(int players, int arms,
                                               int setting, uint64_t seed);

}  // namespace stablemate

#endif  // ENGINE_GENERATOR_H_
