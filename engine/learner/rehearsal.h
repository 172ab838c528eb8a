// Forecasts by simulation. Each draws markets that fit what a learner knows
// (model/beliefs.h), and lets a copy of it go on in them. All of it is a
// model's estimate, and the same learner gives the same forecast.

#ifndef ENGINE_LEARNER_REHEARSAL_H_
#define ENGINE_LEARNER_REHEARSAL_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/learner/learner.h"

namespace stablemate {

// A simulation stops after this many more matchings.
inline constexpr int64_t kLongestRehearsal = 1'000'000;

// The further matchings that `certified` would need: between these two in about
// nine markets of ten. An end is empty if it is beyond kLongestRehearsal.
struct CostRange {
  double tolerance = 0;
  std::optional<int64_t> low;
  std::optional<int64_t> high;
};

// Empty if the study is certified, cannot be simulated, or has too many pairs
// for a quick answer.
std::optional<CostRange> ForecastCost(const Learner& learner);

// Empty unless the learner must certify, with a budget that it cannot plausibly
// meet.
std::string BudgetWarning(const Learner& learner);

struct Plan {
  // What `budgeted` would make of a number of matchings, on average.
  struct Purchase {
    int64_t matchings = 0;
    double share_right = 0;
    double envy = 0;  // In the user's units.
  };

  std::vector<Purchase> purchases;
  std::vector<CostRange> costs;
  std::string assumptions;  // For people.
};

// For a learner that has had no trial. InvalidArgument if nothing gives the
// rewards a scale, or for one of the paper's algorithms; ResourceExhausted for
// too many pairs; Cancelled soon after `is_wanted`, if given, turns false.
absl::StatusOr<Plan> MakePlan(const Learner& learner,
                              const std::function<bool()>& is_wanted = nullptr);

}  // namespace stablemate

#endif  // ENGINE_LEARNER_REHEARSAL_H_
