// The table of algorithms. Validation, the command line and its help, sweeps
// and the store all read it. So a new algorithm needs only a value in the API's
// Algorithm enum, and an entry like this in its own source file:
//
//   REGISTER_ALGORITHM({.name = "greedy",
//                       .number = 100,  // Any that no algorithm has.
//                       .takes = {"tolerance"},
//                       .saves = {{"scores", SavedShape::kRealByPair}},
//                       .make = MakeStrategy<Greedy>});
//
// Its library sets `alwayslink`, and //engine/learner depends on that.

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

// The length and contents that one list of a SavedState must have. A stored
// state with any other shape is refused as damaged.
enum class SavedShape {
  kIntegerByPlayer,
  kAscendingPairs,
  kRealByPair,
  kRealByPairIfTwoSided,  // Otherwise empty.
};

// One entry of the table: what an algorithm accepts, and how to make it.
struct Algorithm {
  std::string name;
  // Its value in the API's Algorithm enum. Lists of algorithms are in this
  // order.
  int number = 0;
  // Some settings apply only to some algorithms (see setting_table.h). `takes`
  // names those that this algorithm accepts, and `needs` those that it
  // requires.
  std::vector<std::string> takes;
  std::vector<std::string> needs;
  // Whether Progress::rounds counts the steps of the paper's algorithms, which
  // do not depend on how the trials are divided into batches.
  bool has_rounds = false;
  // Whether it accepts history, corrections and changes of the market. After
  // each such event, its strategy is made again from Strategy::Save().
  bool takes_events = false;
  // Whether it is meant to use its whole budget, so that doing so is not a
  // failure.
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

// All registered algorithms, in order of number. Do not call it before main().
std::span<const Algorithm> Algorithms();
// The names as "naive, uniform, ...". If `taking` is given, only the algorithms
// that accept the setting of that name.
std::string AlgorithmNames(std::string_view taking = "");
// Returns InvalidArgument, listing the known names, if `name` is unknown.
absl::StatusOr<const Algorithm*> FindAlgorithm(std::string_view name);
// The entry of the algorithm that `settings` names. The settings must be valid.
const Algorithm& AlgorithmOf(const Settings& settings);

// If the name or number is taken, prints which algorithm has it and aborts.
bool RegisterAlgorithm(Algorithm algorithm);

#define REGISTER_ALGORITHM(...)                                        \
  [[maybe_unused]] const bool STABLEMATE_JOIN(kRegistered, __LINE__) = \
      RegisterAlgorithm(__VA_ARGS__)

}  // namespace stablemate

#endif  // ENGINE_ALGORITHM_ALGORITHM_H_
