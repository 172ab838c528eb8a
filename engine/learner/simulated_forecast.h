// Forecasts of what a study will cost and achieve, made by simulation. Each
// function draws markets that fit what a learner knows (see model/beliefs.h),
// and runs a copy of the learner on them. The results are estimates, not
// guarantees. The same learner always gives the same forecast.

#ifndef ENGINE_LEARNER_SIMULATED_FORECAST_H_
#define ENGINE_LEARNER_SIMULATED_FORECAST_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/learner/learner.h"

namespace stablemate {

// A simulation stops after this many more matchings.
inline constexpr int64_t kLongestSimulation = 1'000'000;

// How many more matchings the algorithm `certified` would need with a
// tolerance. The need is between `low` and `high` in about nine markets of ten.
// An end is empty if it is above kLongestSimulation.
struct CostRange {
  double tolerance = 0;
  std::optional<int64_t> low;
  std::optional<int64_t> high;
};

// Empty if the study is certified, cannot be simulated, or has too many pairs
// for a quick answer.
std::optional<CostRange> ForecastCost(const Learner& learner);

// A warning if the learner aims to certify, and its budget is very unlikely to
// be enough. Otherwise an empty string.
std::string BudgetWarning(const Learner& learner);

// What different budgets and tolerances would give on a market.
struct Plan {
  // The average result of the algorithm `budgeted` after a number of matchings.
  struct Purchase {
    int64_t matchings = 0;
    double share_right = 0;
    double envy = 0;  // In the user's units.
  };

  std::vector<Purchase> purchases;
  std::vector<CostRange> costs;
  std::string assumptions;  // For people.
};

// The learner must have had no trial. Returns InvalidArgument if the scale of
// the rewards is unknown, or for one of the paper's algorithms. Returns
// ResourceExhausted for too many pairs. If `is_wanted` is given and turns
// false, returns Cancelled soon after.
absl::StatusOr<Plan> MakePlan(const Learner& learner,
                              const std::function<bool()>& is_wanted = nullptr);

}  // namespace stablemate

#endif  // ENGINE_LEARNER_SIMULATED_FORECAST_H_
