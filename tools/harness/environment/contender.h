// A built-in learner as a benchmark names it: one of Stablemate's algorithms or
// a baseline, and after colons any parameters of its own.
//
//   certified    certified:seat-everyone:delta=0.01    ca-ucb:c=4

#ifndef TOOLS_HARNESS_ENVIRONMENT_CONTENDER_H_
#define TOOLS_HARNESS_ENVIRONMENT_CONTENDER_H_

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/algorithm/algorithm.h"
#include "engine/baselines/baseline.h"

namespace stablemate {

struct Contender {
  // It takes those of the `common` settings that its algorithm accepts.
  // InvalidArgument, listing the choices, for an unknown name or parameter.
  static absl::StatusOr<Contender> Parse(std::string_view text,
                                         const Settings& common);

  std::string name;  // With its parameters, in one spelling.
  int number = 0;    // Its place in lists.
  // Exactly one is set.
  const Algorithm* algorithm = nullptr;
  const BaselineInfo* baseline = nullptr;
  Settings settings;
  std::vector<double> values;  // Of the baseline's parameters.
};

// "naive, ..., aogs"
std::string ContenderNames();

// `certified`, and the baselines that can play such a market.
std::vector<std::string> DefaultContenders(bool two_sided);

}  // namespace stablemate

#endif  // TOOLS_HARNESS_ENVIRONMENT_CONTENDER_H_
