// The table of algorithms. Validation, the command line and its help, sweeps
// and the store all read it, so a new algorithm needs only a value in the API's
// Algorithm enum, and its own entry:
//
//   REGISTER_ALGORITHM({.name = "greedy",
//                       .number = 100,  // Any that no algorithm has.
//                       .takes = {"tolerance"},
//                       .saves = {{"scores", SavedShape::kRealByPair}},
//                       .make = MakeStrategy<Greedy>});
//
// Its library sets `alwayslink`, and //engine:learner depends on that.

#ifndef ENGINE_ALGORITHM_ALGORITHM_H_
#define ENGINE_ALGORITHM_ALGORITHM_H_

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/algorithm/strategy.h"
#include "engine/base/status_macros.h"

namespace stablemate {

// What a list of a SavedState must hold for the state to be restored.
enum class SavedShape {
  kIntegerByPlayer,
  kAscendingPairs,
  kRealByPair,
  kRealByPairIfTwoSided,  // Otherwise empty.
};

struct Algorithm {
  std::string name;
  // Its value in the API's Algorithm enum, which is also its place in lists.
  int number = 0;
  // Of the settings that only some algorithms take (see setting_table.h), the
  // names of those that this one takes, and of those that it requires.
  std::vector<std::string> takes;
  std::vector<std::string> needs;
  // True if it works in the paper's rounds, however they are cut into batches.
  bool has_rounds = false;
  // Whether it takes history, corrections and changes of the market. Its
  // strategy is then made anew from Save() whenever the tallies change so.
  bool takes_events = false;
  // Whether using up the budget is what is asked of it, and no failure.
  bool spends_budget = false;
  // Whether it keeps evidence for each claim, which takes extra memory.
  bool remembers_claims = false;
  // Whether planning a batch can take long even on a small market.
  bool plans_slowly = false;
  // The lists that Strategy::Save() writes, and an optional further check.
  std::vector<std::pair<std::string, SavedShape>> saves;
  bool (*saved_state_fits)(const StudyView&, const SavedState&) = nullptr;
  // Makes the strategy. The saved state is empty for a new study.
  std::unique_ptr<Strategy> (*make)(const StudyView&, SavedState) = nullptr;

  bool Takes(std::string_view setting) const;
};

template <typename T>
std::unique_ptr<Strategy> MakeStrategy(const StudyView& view,
                                       SavedState saved) {
  return std::make_unique<T>(view, std::move(saved));
}

// In order of number. Not for use before main().
std::span<const Algorithm> Algorithms();
// "naive, uniform, ...": all, or those that take a setting.
std::string AlgorithmNames(std::string_view taking = "");
// InvalidArgument, listing the names, for an unknown one.
absl::StatusOr<const Algorithm*> FindAlgorithm(std::string_view name);
// The settings must be valid.
const Algorithm& AlgorithmOf(const Settings& settings);

// If the name or number is taken, prints which algorithm has it and aborts.
bool RegisterAlgorithm(Algorithm algorithm);

#define REGISTER_ALGORITHM(...)                                        \
  [[maybe_unused]] const bool STABLEMATE_JOIN(kRegistered, __LINE__) = \
      RegisterAlgorithm(__VA_ARGS__)

}  // namespace stablemate

#endif  // ENGINE_ALGORITHM_ALGORITHM_H_
