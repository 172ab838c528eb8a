#include "tools/harness/conformance/reward_rule.h"

#include "absl/strings/str_format.h"

namespace stablemate::conformance {

int WholeReward(const std::string& agent, const std::string& partner) {
  return 10 * (agent.back() - '0') + (partner.back() - '0');
}

std::string ReplayByTheRule() {
  std::string csv = "player,arm,reward,arm_reward\n";
  for (const char* player : {"p1", "p2", "p3"}) {
    for (const char* arm : {"a1", "a2", "a3"}) {
      for (int hundredths = 0; hundredths < 100; ++hundredths) {
        absl::StrAppendFormat(&csv, "%s,%s,%d.%02d,%d.%02d\n", player, arm,
                              WholeReward(player, arm), hundredths,
                              WholeReward(arm, player), 99 - hundredths);
      }
    }
  }
  return csv;
}

}  // namespace stablemate::conformance
