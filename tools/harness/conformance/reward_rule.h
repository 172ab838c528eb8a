// The rewards that an oracle under test must give. The whole part of a reward
// names its pair, and the fraction is drawn anew for each trial carried out.

#ifndef TOOLS_HARNESS_CONFORMANCE_REWARD_RULE_H_
#define TOOLS_HARNESS_CONFORMANCE_REWARD_RULE_H_

#include <string>

namespace stablemate::conformance {

// Every trial of this player must be declared missing.
inline constexpr char kAbsentPlayer[] = "absent";
inline constexpr double kHighestReward = 100;

// The whole part of what `agent` gets from `partner`: 21 for "p2" and "a1".
int WholeReward(const std::string& agent, const std::string& partner);

// A replay file, as CSV, whose rows follow the rule.
std::string ReplayByTheRule();

}  // namespace stablemate::conformance

#endif  // TOOLS_HARNESS_CONFORMANCE_REWARD_RULE_H_
