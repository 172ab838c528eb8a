// A Baseline is a bandit algorithm from the literature, used for comparison in
// the benchmark. Unlike a Learner, it acts one round at a time, never stops,
// and gives no guarantee. It is deterministic given a seed, and is not
// thread-safe.
//
//   auto ucb = FindBaseline("ucb")->make(experience, {1.5}, seed);
//   while (experience.round <= experience.horizon) Play(ucb->Act());

#ifndef ENGINE_BASELINES_BASELINE_H_
#define ENGINE_BASELINES_BASELINE_H_

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/baselines/experience.h"

namespace stablemate {

class Baseline {
 public:
  virtual ~Baseline() = default;

  // The next round's matching or, if decentralized, the pair that each player
  // proposes. Called once a round; the result is valid until the next call.
  virtual const Matching& Act() = 0;

  // Whether it has chosen its final matching, which is then the last result of
  // Act(). Until then, its guess is deferred acceptance on the averages.
  virtual bool HasCommitted() const { return false; }
};

// `experience` must outlive the baseline, and be kept current. `values` has one
// for each of its parameters.
using MakeBaseline = std::unique_ptr<Baseline>(const Experience& experience,
                                               std::span<const double> values,
                                               uint64_t seed);
MakeBaseline MakeEtc, MakeUcb, MakeThompson, MakeCaUcb, MakeCaTs, MakeAogs;

// One entry of the table of baselines.
struct BaselineInfo {
  struct Parameter {
    std::string name;
    double by_default;
    double least;
    double most;
    bool whole = false;
  };

  std::string name;
  MakeBaseline* make;
  std::vector<Parameter> parameters;
  // If true, each player proposes to an arm on its own, and knows the arms'
  // rankings.
  bool decentralized = false;
};

std::span<const BaselineInfo> Baselines();
// Null if there is none of that name.
const BaselineInfo* FindBaseline(std::string_view name);

}  // namespace stablemate

#endif  // ENGINE_BASELINES_BASELINE_H_
