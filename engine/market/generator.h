// GenerateMarket() makes random markets with known means, from the families
// that docs/benchmark.md lists. In the paper's family, both sides' orders are
// uniformly random, a player's K means run from 0 to 1, and each of the K - 1
// gaps between them is
//
//   floor + d * (1 - floor * (K - 1)),   d from Dirichlet(1),
//
// where the floor is 0.05, or 0.95 / (K - 1) above 20 arms. Setting 2 sorts the
// gaps so that the largest is at the top.

#ifndef ENGINE_MARKET_GENERATOR_H_
#define ENGINE_MARKET_GENERATOR_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/market/market.h"

namespace stablemate {

inline constexpr char kPaperFamily[] = "paper";
inline constexpr char kTwoSidedFamily[] = "two-sided";

// A family of markets and its parameters. proto/stablemate/v1/environment.proto
// explains each field.
struct Recipe {
  std::string family = kPaperFamily;
  int players = 0;
  std::optional<int> arms;
  std::optional<int> setting;
  int capacity = 1;
  std::optional<double> gap;
  std::optional<double> worst_mean;
  std::optional<double> correlation;
  bool two_sided = false;

  bool is_two_sided() const { return two_sided || family == kTwoSidedFamily; }
  bool operator==(const Recipe&) const = default;
};

// A market and its true means. The means are by pair, and are rounded to 9
// decimals so that a file can hold them exactly.
struct GeneratedMarket {
  // Every pair is allowed. The players are p1, p2, ... and the arms a1, a2, ...
  // In a two-sided market each ranking is in that order too, so it does not
  // reveal the arms' means.
  Market market;
  std::vector<double> means;
  std::vector<double> arm_means;  // Empty unless it is two-sided.
};

// "paper, global, ..."
std::string FamilyNames();

// The least gap between two means of a player in the paper's markets.
double GeneratedGapFloor(int arms);

// InvalidArgument, naming the value at fault, or ResourceExhausted beyond a
// market's limits.
absl::Status CheckRecipe(const Recipe& recipe);

// The same arguments give the same market. It has the errors of CheckRecipe().
absl::StatusOr<GeneratedMarket> GenerateMarket(const Recipe& recipe,
                                               uint64_t seed);

}  // namespace stablemate

#endif  // ENGINE_MARKET_GENERATOR_H_
