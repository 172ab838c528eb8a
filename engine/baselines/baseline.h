// The field's other learners, for the benchmark. Unlike a Learner they act one
// round at a time, never stop, and promise nothing about their answer. They are
// deterministic given a seed, and not thread-safe.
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

  // Whether the last matching is its answer. Until then, its guess is deferred
  // acceptance on the averages.
  virtual bool HasCommitted() const { return false; }
};

// `experience` must outlive the baseline, and be kept current. `values` has one
// for each of its parameters.
using MakeBaseline = std::unique_ptr<Baseline>(const Experience& experience,
                                               std::span<const double> values,
                                               uint64_t seed);
MakeBaseline MakeEtc, MakeUcb, MakeThompson, MakeCaUcb, MakeCaTs, MakeAogs;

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
  // Each player proposes to an arm, and knows the arms' rankings.
  bool decentralized = false;
};

std::span<const BaselineInfo> Baselines();
// Null if there is none of that name.
const BaselineInfo* FindBaseline(std::string_view name);

}  // namespace stablemate

#endif  // ENGINE_BASELINES_BASELINE_H_
